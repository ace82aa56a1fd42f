# `lyafeedback run turbulence` follows photons through turbulent clouds in three dimensions, and
# fits the model of turbulence to them.
turbulence:
  batches: 108 # the number of jobs, each of three clouds; finished ones are kept when it grows
  first_batch: 144 # the number of the first job, which picks the clouds
  cells: 64 # along a side of the cube
  realisations: 40 # of each cloud's turbulence
  photons: 8 # in each realisation; a uniform source gets 4 or 16 times as many

# `lyafeedback run turbulence` follows photons through turbulent clouds in three dimensions, and
# fits the model of turbulence to them.
turbulence:
  batches: 108 # the number of jobs, each of three clouds; finished ones are kept when it grows
  cells: 64 # along a side of the cube
  realisations: 40 # of each cloud's turbulence
  photons: 8 # in each realisation; a uniform source gets four times as many

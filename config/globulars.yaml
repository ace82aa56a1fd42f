# Add the Milky Way's 155 globular clusters, from the Local Volume Database (CC0). These are today's
# sizes and masses, not those at birth, and the masses assume M/L = 2.
# The file is used if it exists (edit the path); otherwise it is downloaded. Either is checksummed.
clusters:
  catalogues:
    Milky Way globulars (today):
      file: gc_harris.csv
      url: https://raw.githubusercontent.com/apace7/local_volume_database/24faf851cee237ce28132e7f4a2cf1dfd9b14114/data/gc_harris.csv
      sha256: 1d9944892a21cece96d1d0528b741aa62536738a7eeeba7824eb75f949ec15de
      columns: { mass: mass_stellar, radius: rhalf_sph_physical }
      units: { mass: solMass, radius: pc, age: Gyr, metallicity: Fe/H }
      log10: [mass]
      source: Pace 2025, Open J. Astrophys. 8, 142 (the Local Volume Database)

- from: A separate implementation of the model (tests/data/dispersal.csv), for 1e6 M☉ in 10 pc
  at: { metallicity: 0.01 }
  along: { sigma_cloud: 3183 }
  values: { force_multiplier: 4.31, efficiency: 0.549 }
  within: 0.05

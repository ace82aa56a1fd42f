- from: The code of the paper's authors, with the assumptions of its Fig. 18
  config: &paper { atomic_data: nebrin2025, method: fit }
  at: { column_HI: 1e22, metallicity: 0.01 }
  values: { force_multiplier: 82.6, pressure_ratio: 14.7 } # L_Lyα/L_bol = 0.178
  within: 0.01
- from: The same
  config: *paper
  at: { column_HI: 1e22, metallicity: 1 }
  values: { force_multiplier: 29.6 }
  within: 0.01
- from: The solver of release 2, for a Profile of the same shell and HII region (tests/data/hii.csv)
  config:
    overview:
      metallicity: { from: 0.39, to: 1, points: 2 }
      column_HI: { from: 9.9e22, to: 1e24, points: 2 }
      cloud: { mach: 0, velocity: 1.2, density_HI: 0, density_HeI: 0 }
      hii_region: { cavity_column: 1.4e21 }
  at: { column_HI: 9.9e22, metallicity: 0.39 }
  values: { force_multiplier_hii: 1.915 }
  within: 0.04

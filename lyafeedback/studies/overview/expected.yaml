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

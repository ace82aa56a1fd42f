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
- from: >-
    Where the HII region's dust sets M_F, it is near 1/τ of that dust, to about 20%. For the default
    region at 0.1 Z☉, τ = 9.41e-22 cm² × 0.1 × 5e21 cm⁻², and L_Lyα/L_bol = 0.178
  at: { column_HI: 1e23, metallicity: 0.1 }
  values: { force_multiplier_hii: 2.13, pressure_ratio_hii: 0.378 }
  within: 0.2
- from: >-
    An independent Monte Carlo of the default cloud in turbulent 3-D fields (245 ± 6.5). About 25% of
    that depends on the form of the fields. Its source is 9.1 km/s wide
  config: { overview: { cloud: { source_width: 9.1 } } }
  at: { column_HI: 1e22, metallicity: 0.01 }
  values: { force_multiplier: 245 }
  within: 0.25

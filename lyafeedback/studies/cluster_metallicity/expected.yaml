- from: The authors' code gives the birth cloud M_F = 51.4 at 0.1 Z☉, and Eq. 117 then this limit
  config: &paper { atomic_data: nebrin2025, method: fit }
  at: { kind: birth_cloud, metallicity: 0.1 }
  values: { force_multiplier: 51.4, sigma_star: 214.3 }
  within: 0.01
- from: Vanzella et al. 2022 and Pascale et al. 2023, with Σ = 1e7 M☉/2π(8 pc)²
  config: *paper
  at: { kind: cluster, name: Sunburst }
  values: { metallicity: 0.22, sigma_star: 24868 }
  within: 1e-4
- from: A separate implementation of the model of dispersal (tests/data/dispersal.csv)
  at: { kind: limit, radius: 10, metallicity: 1e-4 }
  values: { sigma_star: 1200 }
  within: 0.08
- from: The same
  at: { kind: limit, radius: 10, metallicity: 0.01 }
  values: { sigma_star: 117 }
  within: 0.08

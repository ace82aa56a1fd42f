- from: A separate implementation of the model (tests/data/dispersal.csv), for 1e6 M☉ in 10 pc
  at: { kind: with_lya, metallicity: 0.01 }
  along: { sigma_cloud: 3183 }
  values: { efficiency: 0.549 }
  within: 0.05
- from: The same
  at: { kind: with_lya, metallicity: 1e-4 }
  along: { sigma_cloud: 3183 }
  values: { efficiency: 0.0163 }
  within: 0.15
- from: The same
  at: { kind: without_lya, metallicity: 1 }
  along: { sigma_cloud: 3183 }
  values: { efficiency: 0.682 }
  within: 0.05
- from: Eq. 115 by hand, with the M_F of 82.6 that the authors' code gives, so Σ_crit = 34,400 M☉/pc²
  config: { atomic_data: nebrin2025, method: fit }
  at: { kind: paper, metallicity: 0.01, sigma_cloud: 1000 }
  values: { efficiency: 0.02905 }
  within: 0.01

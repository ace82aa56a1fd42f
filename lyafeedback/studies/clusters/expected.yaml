- from: Eq. 117 of the paper, evaluated by hand at M_F = 100 (it prints 410)
  config: &paper { atomic_data: nebrin2025, method: fit }
  at: { kind: excluded, label: "100" }
  values: { sigma_star: 417 }
  within: 0.005
- from: The same at M_F = 82.6, which the authors' code gives for the birth cloud
  config: *paper
  at: { kind: birth_cloud }
  values: { sigma_star: 344 }
  within: 0.01
- from: Adamo et al. 2024
  config: *paper
  at: { kind: cluster, name: A.1 }
  values: { radius: 1.1, sigma_star: 1.92e5 }
  within: 1e-6
- from: Eq. 116 with 800 L☉/M☉ over c, evaluated by hand
  config: *paper
  at: { kind: direct }
  values: { sigma_star: 23.46 }
  within: 0.002
- from: A separate implementation of the model of dispersal (tests/data/dispersal.csv)
  at: { kind: limit, label: "0.001", radius: 3 }
  values: { sigma_star: 477 }
  within: 0.08
- from: The same, without Lyα
  at: { kind: without_lya, radius: 3 }
  values: { sigma_star: 106 }
  within: 0.03
- from: The paper's limit stays where the authors' code puts it, though our atomic data differ a little
  at: { kind: birth_cloud }
  values: { sigma_star: 344 }
  within: 0.02

- from: The paper's Eqs. 104–109, by hand, with 0.082 helium atoms per hydrogen nucleus
  config: &paper { atomic_data: nebrin2025 }
  at: { molecular_fraction: 1e-3, ionised_fraction: 1e-8, temperature: 1000 }
  values: { H: 0.8637, He: 0.1336, H2: 1.029e-3, p: 1.597e-3, e: 3.973e-5 }
  within: 1e-3
- from: The same
  config: *paper
  at: { molecular_fraction: 0.49, ionised_fraction: 1e-6, temperature: 1000 }
  values: { H: 0.02114, He: 0.1632, H2: 0.6158, p: 0.1950, e: 4.852e-3 }
  within: 1e-3

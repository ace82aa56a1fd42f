- from: The paper's Eqs. 106, 108 and 111, by hand, and the column at which 𝒫 = 10
  config: &paper { atomic_data: nebrin2025 }
  at: { temperature: 100, density: 1e7, molecular_fraction: 1e-6 }
  values: { destruction_probability: 3.017e-12, critical_column_HI: 2.597e24 }
  within: 1e-3
- from: The same, where the collisions nearly saturate
  config: *paper
  at: { temperature: 100, density: 1e12, molecular_fraction: 1e-6 }
  values: { destruction_probability: 4.310e-9, critical_column_HI: 1.818e21 }
  within: 1e-3
- from: >
    The LTE term 3.413e-4 from the levels of Komasa et al. 2011, and the factor 0.0406 of an
    independent statistical equilibrium in atomic hydrogen
  at: { temperature: 3000, density: 1e3, molecular_fraction: 1e-6 }
  values: { destruction_probability: 1.39e-11, lte_over_actual: 24.6 }
  within: 0.03

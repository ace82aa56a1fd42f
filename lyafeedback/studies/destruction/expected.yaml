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

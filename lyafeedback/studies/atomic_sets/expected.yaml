- from: The closed form for the H₂ power law, and the paper's Eq. 107
  at: { quantity: rate, name: H2, temperature: 100 }
  values: { default: 3.430e-9, nebrin2025: 1.7e-9, ratio: 2.018 }
  within: 1e-3
- from: The paper's Eq. 106, by hand
  at: { quantity: rate, name: He, temperature: 1e4 }
  values: { nebrin2025: 1.109e-8 }
  within: 1e-3

- from: The paper's Section 3.3, which gives 4e-9 to 1e-8
  config: { atomic_data: nebrin2025, method: fit }
  at: { density: 1e11 }
  along: { molecular_fraction: 0.01 }
  values: { destruction_probability: 7e-9 }
  within: 0.43
- from: >
    The series' plateau 3.1176 (aτ/τ_abs)^¼, under strong Raman scattering. With 2% of the hydrogen
    atomic, N(H₂) = 24.5 N(HI), so τ_abs/τ = 24.5 × 1e-21/5.88e-13, and a = 4.7e-3
  config:
    method: series
    raman: { cross_section: 1e-21 }
    pop3: { density: { points: 2 }, molecular_fraction: { points: 2 }, cloud: { temperature: 100 } }
  at: { density: 1e5, molecular_fraction: 0.49 }
  values: { force_multiplier: 57.1 }
  within: 0.01

- from: Where the H₂ lines destroy the photons, the paper's Eq. 68 has M_F ∝ p_d^−⅓
  config: { method: fit }
  at: { molecular_fraction: 0.25, density: 1e9, temperature: 5000 }
  values: { leading_input: H2_lines, H2_lines_doubled: 0.7937, He_H2_times_3: 1 }
  within: 0.005
- from: The paper's Eqs. 71, 104–109 and 111, by hand
  config: { method: fit, atomic_data: nebrin2025, raman: { cross_section: 0 } }
  at: { molecular_fraction: 1e-3, density: 1e10, temperature: 10 }
  values: { leading_input: He, force_multiplier: 1400.8, He_H2_times_3: 0.9417, He_H2_over_3: 1.0305 }
  within: 0.002

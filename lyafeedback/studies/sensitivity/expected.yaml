- from: Where the H₂ lines destroy the photons, the paper's Eq. 68 has M_F ∝ p_d^−⅓
  config: { method: fit }
  at: { molecular_fraction: 0.25, density: 1e9, temperature: 5000 }
  values: { leading_input: H2_lines, H2_lines_doubled: 0.7937, He_H2_times_3: 1 }
  within: 0.005
- from: >
    The same for collisions alone, in a thick cloud. At 10 K the paper's Eqs. 106–108 give He and H₂
    76.5% of the rate, so that tripling them multiplies p_d by 2.53, less 1% for the CMB
  config:
    method: fit
    atomic_data: nebrin2025
    raman: { cross_section: 0 }
    sensitivity: { cloud: { column_HI: 1e32 } }
  at: { molecular_fraction: 1e-3, density: 1e8, temperature: 10 }
  values: { leading_input: He, He_H2_times_3: 0.734 }
  within: 0.02

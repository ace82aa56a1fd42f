- from: The code of the paper's authors. Its Section 3.3 has 4e-9 to 1e-8 from here to the next
  config: &paper { atomic_data: nebrin2025, method: fit }
  at: { density: 1e8, molecular_fraction: 1e-6 }
  values: { destruction_probability: 1.7e-10, over_lte_at_centre: 1 }
  within: 0.02
- from: The same
  config: *paper
  at: { density: 1e11 }
  along: { molecular_fraction: 0.01 }
  values: { destruction_probability: 4.7e-9 }
  within: 0.02
- from: An independent solver, good to 10%, which gives 75 with the lines in place and 52 without
  config:
    method: transfer
    pop3:
      density: { from: 5e11, points: 2 }
      molecular_fraction: { points: 2 }
      cloud: { source_width: 9.1 }
  at: { density: 5e11, molecular_fraction: 0.49 }
  values: { force_multiplier: 75, over_lte_at_centre: 1.44 }
  within: 0.1
  slow: true
- from: >
    The series' plateau 3.1176 (aτ/τ_abs)^¼, under strong Raman scattering. With 2% of the hydrogen
    atomic, N(H₂) = 24.5 N(HI), so τ_abs/τ = 24.5 × 1e-21/5.88e-13, and a = 4.7e-3
  config:
    method: series
    raman: { cross_section: 1e-21 }
    pop3: { density: { points: 2 }, molecular_fraction: { points: 2 }, cloud: { temperature: 100 } }
  at: { density: 1e5, molecular_fraction: 0.49 }
  values: { force_multiplier: 57.1, suppression: 1 }
  within: 0.01
- from: The transfer solver of release 2, for the default settings, which the table stands in for
  at: { density: 1e12, molecular_fraction: 0.49 }
  values: { force_multiplier: 88.1 }
  within: 0.05
- from: The same
  at: { density: 1e8, molecular_fraction: 1e-6 }
  values: { force_multiplier: 726 }
  within: 0.05

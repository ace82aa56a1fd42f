- from: The closed form 3.51068 (aτ)^⅓ for a static cloud and a point source
  at: { method: series, setup: static, source_size: 0, a_tau: 1e6 }
  values: { force_multiplier: 351.068 }
  within: 1e-4
- from: COLT, in the paper's Fig. 5. The series is within 7% of it from aτ = 1e6 on
  at: { method: series, setup: absorption, source_size: 0, a_tau: 1e7 }
  values: { force_multiplier: 170 }
  within: 0.07
- from: The same
  at: { method: series, setup: destruction, source_size: 0, a_tau: 1e6 }
  values: { force_multiplier: 192 }
  within: 0.07
- from: The same
  at: { method: series, setup: expansion, source_size: 1, a_tau: 1e7 }
  values: { force_multiplier: 56.1 }
  within: 0.07

- from: COLT, in the paper's Fig. 3. The series is within 8% of it throughout
  at: { method: series, source_size: 0, scaled_depth: 1 }
  values: { escape_fraction: 0.478 }
  within: 0.08
- from: The same
  at: { method: series, source_size: 1, scaled_depth: 10 }
  values: { escape_fraction: 0.251 }
  within: 0.08

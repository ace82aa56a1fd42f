- from: >
    The paper's Eq. 68, 3.51/(1 + 𝒫/1.8)^⅓, which is good to 10% for a point source and
    destruction alone
  at: &destroyed { plane: losses, source_size: 0, P: 1e5, epsilon1: 0.01 }
  values: { fit: 0.09199 }
  within: 1e-3
- from: The same
  at: *destroyed
  values: { series: 0.09199, ratio: 1 }
  within: 0.1

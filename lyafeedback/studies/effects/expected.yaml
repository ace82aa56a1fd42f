- from: The closed form for a static cloud and a uniform source
  at: { effect: source_size, strength: 1 }
  values: { series: 0.507799 }
  within: 1e-4
- from: The paper's Eq. 82 for a point source, 3.51/(1 + 0.29 v/b)^⅓
  at: { effect: velocity, source_size: 0, strength: 100 }
  values: { fit: 1.1296 }
  within: 1e-4
- from: The paper's Eq. 88 without losses, 3.51068 (1 + b_s²ℳ²)^(−4/9)
  at: { effect: turbulence, source_size: 0, strength: 55 }
  values: { series: 0.099618 }
  within: 1e-4

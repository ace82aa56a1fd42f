- from: The cloud's own Monte Carlo runs in three dimensions, 208.5 ± 4
  at: { cloud: 0 }
  values: { model: 208.5 }
  within: 0.1

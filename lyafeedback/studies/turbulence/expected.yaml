- from: The cloud's own Monte Carlo runs in three dimensions, 258 ± 7
  at: { cloud: 0 }
  values: { model: 258 }
  within: 0.1

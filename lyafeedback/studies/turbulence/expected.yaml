- from: The cloud's own Monte Carlo runs in three dimensions, 174 ± 8
  at: { cloud: 432 }
  values: { model: 174 }
  within: 0.1

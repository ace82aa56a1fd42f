- from: A rate is proportional to its cross-section
  config: &tripled { method: fit, scenarios: { tripled: { cross_sections: { H: { scale: 3 } } } } }
  at: { table: rates, quantity: H }
  values: { ratio: 3 }
  within: 1e-9
- from: The other data do not change
  config: *tripled
  at: { table: dust }
  values: { ratio: 1 }
  within: 1e-9

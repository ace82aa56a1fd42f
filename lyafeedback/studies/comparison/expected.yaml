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
- from: >-
    Only the product of the opacity and the amount of dust counts. So dust that absorbs a tenth as much
    gives 0.01 Z☉ the limit of 1e-3 Z☉, which a separate implementation puts at 477 M☉/pc² for 3 pc
    (tests/data/dispersal.csv)
  config: &clean { scenarios: { clean: { dust: { kappa_abs: 6850 } } } }
  at: { table: dispersal, metallicity: 0.01, radius: 3 }
  values: { scenario: 477 }
  within: 0.08
- from: The same at 10 pc, where that implementation has 117 at 0.01 Z☉. The scenario has it at 0.1 Z☉
  config: *clean
  at: { table: dispersal, metallicity: 0.1, radius: 10 }
  values: { scenario: 117 }
  within: 0.08

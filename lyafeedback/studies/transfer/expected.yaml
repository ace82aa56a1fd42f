- from: Monte Carlo without core-skipping, 96 ± 3
  at: { panel: warm, column_HI: 1e21, dust_to_gas: 1 }
  values: { transfer: 96 }
  within: 0.07
- from: A separate implementation of the same method, with a median error of 1% against Monte Carlo
  at: { panel: cold, column_HI: 1e22, dust_to_gas: 0.01 }
  values: { transfer: 430 }
  within: 0.03
- from: The same
  at: { panel: moving, cavity: 0.95, velocity: 10 }
  values: { transfer: 41 }
  within: 0.05
- from: The closed form 3.51068 (aτ)^⅓, at aτ = 4.7e-3 × 5880, where dust and recoil hardly act
  at: { panel: cold, column_HI: 1e16, dust_to_gas: 0.01 }
  values: { series: 10.61 }
  within: 0.01

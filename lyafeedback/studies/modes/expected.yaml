- from: Without any effect, F = exp(−|z|³/3)
  at: { effect: recoil, quantity: F, strength: 0, z: -1 }
  values: { value: 0.71653 }
  within: 1e-4
- from: In an expanding cloud, D = (1 + γ̃²/4)^½
  at: { effect: velocity, quantity: D, strength: 10 }
  values: { value: 5.09902 }
  within: 1e-4

- from: >
    The closed form for a static cloud and a uniform source, −(9k/π²) x² ln(1 − exp(−k|x|³)) with
    k = (2π³/27)^½/aτ. It lacks the recoil, which at 1e4 K moves under 1% from blue to red
  at: { case: static }
  along: { x: 20 }
  values: { photons: 0.01742, velocity: -256.9 }
  within: 0.015
- from: The same
  at: { case: static }
  along: { x: -35 }
  values: { photons: 0.01041 }
  within: 0.015

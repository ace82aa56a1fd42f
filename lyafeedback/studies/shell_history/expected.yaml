- from: At the edge, the shell's gravity is G m (M* + m/2)/R², here by hand for 5e5 M☉ of each
  config: { dispersal: { history: { efficiency: 0.5 } } }
  at: { radius: 10 }
  values: { gravity: 1.0393e32 }
  within: 0.002
- from: By default the shell reaches the edge in the free-fall time, π (R³/8GM)^½, here by hand
  at: { radius: 10 }
  values: { time: 0.5237 }
  within: 0.01

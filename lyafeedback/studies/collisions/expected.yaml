- from: The closed form for a power law, in the footnote to the paper's Eq. 106
  at: { quantity: rate, partner: He, x: 100 }
  values: { value: 2.643e-9 }
  within: 1e-3
- from: The published cross-section of Nebrin et al. 2025, whose rate their formula fits to 4.6%
  at: { quantity: rate, partner: H, x: 100 }
  values: { value: 3.4924e-10 }
  within: 0.05
- from: The power law of Vassilev et al. 1990, by hand, at a relative speed of 16.95 km/s
  at: { quantity: cross_section, partner: H2, x: 1 }
  values: { value: 8.017e-15, outside_share: 0 }
  within: 1e-3

- from: The sum in the paper's Eq. 110 over the levels of Komasa et al. 2011, and its fit by hand
  at: { temperature: 1000 }
  values: { level_sum: 1.027e-7, nebrin2025_fit: 4.407e-8 }
  within: 0.005

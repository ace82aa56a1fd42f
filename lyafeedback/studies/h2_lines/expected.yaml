- from: The sum in the paper's Eq. 110 over the levels of Komasa et al. 2011, and its fit by hand
  at: { temperature: 1000 }
  values: { level_sum: 1.027e-7, nebrin2025_fit: 4.407e-8 }
  within: 0.005
- from: That sum times the factors 2.97e-4, 0.0572 and 0.898 of an independent statistical equilibrium
  at: { temperature: 1000 }
  values: { at_density_1e2: 3.05e-11, at_density_1e4: 5.87e-9, at_density_1e6: 9.22e-8 }
  within: 0.05

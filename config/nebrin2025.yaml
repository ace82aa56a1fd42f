# Reproduce Nebrin et al. 2025: its rates and opacities as printed, and its fit for M_F.
atomic_data: nebrin2025
method: fit

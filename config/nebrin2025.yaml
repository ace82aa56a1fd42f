# Reproduce Nebrin et al. 2025: its rates and opacities as printed, its fit for M_F, and its cloud.
atomic_data: nebrin2025
method: fit
overview: { hii_region: null }
clusters: { birth_cloud: { column_HI: 1e22 } }

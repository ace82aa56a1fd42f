"""What the gas does to a Lyα photon: scattering, destruction and absorption."""

"""A stand-in for the series, as a function of the five numbers of the diffusion theory."""

"""Quantum close-coupling scattering on any diabatic potential matrix, in atomic units."""

"""Lyα transfer with the true line profile and redistribution, in any spherical cloud."""

from cloudmodel.transfer.interface import profiles, solve, spectrum

__all__ = ["profiles", "solve", "spectrum"]

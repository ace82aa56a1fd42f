"""The exact solution for Lyα in a sphere: the eigenfunction series of Nebrin et al. 2025."""

from cloudmodel.series.physical import Profiles, Solution, Spectrum, profiles, solve, spectrum
from cloudmodel.series.reduced import escape_fraction, reduced_multiplier

__all__ = [
    "Profiles",
    "Solution",
    "Spectrum",
    "escape_fraction",
    "profiles",
    "reduced_multiplier",
    "solve",
    "spectrum",
]

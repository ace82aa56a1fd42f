"""Lyα diffusing in the wings, in a full sphere: the eigenfunction series of Nebrin et al. 2025."""

from cloudmodel.results import Profiles, Solution, Spectrum
from cloudmodel.series.interface import profiles, solve, spectrum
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

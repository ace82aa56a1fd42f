"""Monte Carlo radiative transfer of Lyα in spherical clouds: the check on the solvers."""

from cloudmodel.montecarlo.result import BinnedSpectrum, Result, merge
from cloudmodel.montecarlo.simulation import estimate_seconds, simulate

__all__ = ["BinnedSpectrum", "Result", "estimate_seconds", "merge", "simulate"]

"""Monte Carlo radiative transfer of Lyα in a uniform sphere: the check on the series."""

from cloudmodel.montecarlo.result import BinnedSpectrum, Result, merge
from cloudmodel.montecarlo.simulation import estimate_seconds, simulate

__all__ = ["BinnedSpectrum", "Result", "estimate_seconds", "merge", "simulate"]

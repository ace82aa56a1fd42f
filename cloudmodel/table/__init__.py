"""A precomputed stand-in for the series: within about 1% of it, and faster than the paper's fit."""

from cloudmodel.table.clouds import scalar_multiplier
from cloudmodel.table.reduced.multiplier import reduced_multiplier

__all__ = ["reduced_multiplier", "scalar_multiplier"]

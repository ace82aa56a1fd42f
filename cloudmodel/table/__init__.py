"""The default method: a fast, smooth stand-in for the transfer solver."""

from typing import Any

from cloudmodel.table.scalar import scalar_multiplier

__all__ = ["reduced_multiplier", "scalar_multiplier"]


def __getattr__(name: str) -> Any:
    if name != "reduced_multiplier":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from cloudmodel.series.stand_in.multiplier import reduced_multiplier  # numba is slow to import

    return reduced_multiplier

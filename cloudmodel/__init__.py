"""From a cloud to its Lyα force multiplier, and on to the limit on bound star clusters."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from atomic.dataset import load_atomic_data
    from atomic.errors import InputError, ValidityWarning
    from cloudmodel.cloud import Cloud
    from cloudmodel.explanation import explain
    from cloudmodel.feedback import Stars
    from cloudmodel.multiplier import (
        absorption_depth,
        destruction_probability,
        force_multiplier,
        limits,
    )
    from cloudmodel.profile import Profile
    from cloudmodel.summary import results_table

__all__ = [
    "Cloud",
    "InputError",
    "Profile",
    "Stars",
    "ValidityWarning",
    "absorption_depth",
    "destruction_probability",
    "explain",
    "force_multiplier",
    "limits",
    "load_atomic_data",
    "results_table",
]

# Imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "atomic.dataset": ("load_atomic_data",),
    "atomic.errors": ("InputError", "ValidityWarning"),
    "cloudmodel.cloud": ("Cloud",),
    "cloudmodel.explanation": ("explain",),
    "cloudmodel.feedback": ("Stars",),
    "cloudmodel.multiplier": (
        "absorption_depth",
        "destruction_probability",
        "force_multiplier",
        "limits",
    ),
    "cloudmodel.profile": ("Profile",),
    "cloudmodel.summary": ("results_table",),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = found = getattr(import_module(home), name)
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

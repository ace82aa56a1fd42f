"""From a cloud to its Lyα force multiplier, and on to the limit on bound star clusters."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from cloudmodel.former_paths import FormerPaths

if TYPE_CHECKING:
    from atomic.dataset import load_atomic_data
    from atomic.errors import InputError, ValidityWarning
    from cloudmodel.feedback import Stars
    from cloudmodel.gas.cloud import Cloud
    from cloudmodel.gas.cube import Cube
    from cloudmodel.gas.profile import Profile
    from cloudmodel.multiplier import (
        absorption_depth,
        destruction_probability,
        force_multiplier,
        limits,
    )
    from cloudmodel.output.columns import results_table
    from cloudmodel.output.explanation import explain
    from cloudmodel.stars.hii_region import HIIRegion
    from cloudmodel.stars.star_forming_cloud import StarFormingCloud

__all__ = [
    "Cloud",
    "Cube",
    "HIIRegion",
    "InputError",
    "Profile",
    "StarFormingCloud",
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

sys.meta_path.append(FormerPaths())

# Imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "atomic.dataset": ("load_atomic_data",),
    "atomic.errors": ("InputError", "ValidityWarning"),
    "cloudmodel.gas.cloud": ("Cloud",),
    "cloudmodel.gas.cube": ("Cube",),
    "cloudmodel.output.explanation": ("explain",),
    "cloudmodel.feedback": ("Stars",),
    "cloudmodel.multiplier": (
        "absorption_depth",
        "destruction_probability",
        "force_multiplier",
        "limits",
    ),
    "cloudmodel.gas.profile": ("Profile",),
    "cloudmodel.output.columns": ("results_table",),
    "cloudmodel.stars.hii_region": ("HIIRegion",),
    "cloudmodel.stars.star_forming_cloud": ("StarFormingCloud",),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = found = getattr(import_module(home), name)
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

"""Lyman-alpha feedback: from a cloud to its force multiplier, and on to limits on star clusters.

>>> from lyafeedback import Cloud, force_multiplier
>>> bool(force_multiplier(Cloud.from_mass(mass=1e6, radius=10, metallicity=0.01)) > 100)
True

The names offered here are those of ``cloudmodel``. The subpackages hold what faces a person: the
command line, reading and writing tables, and figures.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cloudmodel import *  # noqa: F403

__version__ = "0.2.0"

# By name, so that this file does not make every job depend on the whole model.
_model = import_module("cloudmodel")
__all__ = _model.__all__


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = found = getattr(_model, name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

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

__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    # By name, so that this file does not make every job depend on the whole model. And only now,
    # since `python -m` has yet to take a user's own cloudmodel.py off the path.
    if name == "__all__" or not name.startswith("_"):
        model = import_module("cloudmodel")
        if name == "__all__" or name in model.__all__:
            globals()[name] = found = getattr(model, name)
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*import_module("cloudmodel").__all__, "__version__"]

"""Modules that have moved still import under the paths of earlier releases.

A pickle names the module of each class in it, so a stored cloud or result needs the old path.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_NEW_PATHS = {
    "cloudmodel.absorbers": "cloudmodel.physics.h2_lines",
    "cloudmodel.cloud": "cloudmodel.gas.cloud",
    "cloudmodel.destruction": "cloudmodel.physics.destruction",
    "cloudmodel.explanation": "cloudmodel.output.explanation",
    "cloudmodel.line": "cloudmodel.physics.line",
    "cloudmodel.medium": "cloudmodel.physics.medium",
    "cloudmodel.parameters": "cloudmodel.diffusion.parameters",
    "cloudmodel.profile": "cloudmodel.gas.profile",
    "cloudmodel.turbulence": "cloudmodel.physics.turbulence",
}


class FormerPaths(MetaPathFinder, Loader):
    """Answers the import of an old path with the module at its new path."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:  # type: ignore[override]
        return ModuleSpec(name, self) if name in _NEW_PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        # Python hands the importer whatever stands in sys.modules after this call.
        sys.modules[module.__name__] = import_module(_NEW_PATHS[module.__name__])

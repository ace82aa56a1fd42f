"""Atomic physics: cross-sections and their rates, H₂ populations, and continuum opacities."""

from importlib import import_module
from typing import Any

# Imported on first use, so that the command line can start without NumPy.
_HOMES = {
    "AtomicData": "dataset",
    "InputError": "errors",
    "PowerLawCrossSection": "cross_sections",
    "TabulatedCrossSection": "cross_sections",
    "ValidityWarning": "errors",
    "load_atomic_data": "dataset",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

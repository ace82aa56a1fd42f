"""Keep states and curves in NumPy's .npz files, to pass them between jobs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from atomic.structure.curves import Curves
from atomic.structure.full_ci import SYMMETRIES, States

__all__ = ["load_curves", "load_states", "save_curves", "save_states"]


def save_states(path: str | Path, points: Sequence[States]) -> None:
    """Write the states of a block of separations."""
    arrays: dict[str, Any] = {"separations": [point.separation for point in points]}
    for name in SYMMETRIES:
        arrays[f"{name}.energies"] = [point.energies[name] for point in points]
        for m, block in enumerate(zip(*(p.coefficients[name] for p in points), strict=True)):
            arrays[f"{name}.coefficients.{m}"] = block
    np.savez(path, **arrays)


def load_states(paths: Iterable[str | Path]) -> Iterator[States]:
    """Yield the states in these files, holding one file in memory at a time."""
    for path in paths:
        with np.load(path) as file:
            arrays = dict(file)
        for k, separation in enumerate(arrays["separations"]):
            energies = {name: arrays[f"{name}.energies"][k] for name in SYMMETRIES}
            coefficients = {
                name: [arrays[key][k] for key in arrays if key.startswith(f"{name}.coefficients")]
                for name in SYMMETRIES
            }
            yield States(float(separation), energies, coefficients)


def save_curves(path: str | Path, curves: Mapping[str, Curves]) -> None:
    """Write each field of each symmetry's curves, under a key such as "singlet_g.energies"."""
    arrays = {
        f"{name}.{field}": array for name in curves for field, array in asdict(curves[name]).items()
    }
    np.savez(path, **arrays)


def load_curves(path: str | Path) -> dict[str, Curves]:
    """Read what `save_curves` wrote."""
    with np.load(path) as file:
        return {
            name: Curves(*(file[f"{name}.{field.name}"] for field in fields(Curves)))
            for name in SYMMETRIES
        }

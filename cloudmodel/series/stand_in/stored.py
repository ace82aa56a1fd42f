"""The table's file."""

import math
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from cloudmodel.series.stand_in import grid

Words = NDArray[np.uint32]

SHIPPED_FILE = "data/multiplier_table.npz"
_CACHE_LINE = 64  # bytes


@dataclass(frozen=True, eq=False)
class Table:
    """The B-spline coefficients that ``grid`` describes. ``paired`` explains the 32-bit words."""

    modes: Words  # flow, dust, step
    late_modes: Words  # step: the same for every flow and dust
    weights: NDArray[np.float32]  # source size, phase, lane

    def all_modes(self) -> Words:
        """Return the modes by flow, dust and step, the late steps included."""
        late = np.broadcast_to(self.late_modes, (*self.modes.shape[:2], len(self.late_modes)))
        return np.concatenate([self.modes, late], axis=-1)

    def packed(self) -> Words:
        """Return the one flat array that the kernel reads: the weights' bits, then all modes."""
        size = self.weights.size + math.prod(grid.MODES_SHAPE)
        room = np.empty(size + _CACHE_LINE, np.uint32)
        flat = room[-room.ctypes.data % _CACHE_LINE // room.itemsize :][:size]
        flat[: self.weights.size] = self.weights.ravel().view(np.uint32)
        flat[self.weights.size :] = self.all_modes().ravel()
        flat.flags.writeable = False
        return flat


def paired(rate: Floats, retention: Floats) -> Words:
    """Pack each pair of R and H into one 32-bit word, which rounds each by 0.4% at worst.

    A smaller table fits better in the processor's cache, which sets the lookup's speed. Read as a
    single-precision float, a word is R. Shifted left by 16 bits, it is H.

    >>> word = paired(np.array([3.0]), np.array([0.25]))
    >>> word.view(np.float32).round(2), (word << 16).view(np.float32)
    (array([3.], dtype=float32), array([0.25], dtype=float32))
    """
    half = np.uint32(1 << 15)
    low: Any = (retention.astype(np.float32).view(np.uint32) + half) >> 16
    return (rate.astype(np.float32).view(np.uint32) + half - low) >> 16 << 16 | low


def write_table(table: Table, file: Path | IO[bytes]) -> None:
    """Write a table, with its format version."""
    np.savez_compressed(file, format_version=grid.FORMAT_VERSION, **asdict(table))


def read_table(path: Path) -> Table:
    """Read a table, and refuse one that was built for another layout."""
    with np.load(path) as file:
        version = int(file["format_version"])
        table = Table(file["modes"], file["late_modes"], file["weights"])
    shapes = table.modes.shape, table.weights.shape
    expected = (*grid.MODES_SHAPE[:2], grid.STORED_STEPS), grid.WEIGHTS_SHAPE
    if version != grid.FORMAT_VERSION or shapes != expected:
        raise InputError(
            f"{path} (format {version}) does not fit this version's format {grid.FORMAT_VERSION}: "
            "rebuild it with `lyafeedback run multiplier_table`"
        )
    return table


@cache
def shipped_table() -> Table:
    """Return the table that comes with the package."""
    return read_table(resource(SHIPPED_FILE))


@cache
def packed_table() -> Words:
    """Return the shipped table as the kernel reads it."""
    return shipped_table().packed()

"""The force and the energy density in each cell of a cube, from the photons' visits."""

import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled

Singles = NDArray[np.float32]

# A cell's sums over photons: of the momentum's three components and of the path, and then of the
# squares of the momentum and of the path.
_MOMENTUM, _PATH, _MOMENTUM_SQUARED, _PATH_SQUARED, _SUMS = slice(0, 3), 3, 4, 5, 6


@dataclass(frozen=True, eq=False)
class CellMaps:
    """The radiation in each cell of a cube, whose side is 2R, around a source of luminosity L.

    The arrays are made when they are first used. A cell that few photons reached has a standard
    error as large as its value, and one that none reached has 0 for both.
    """

    _sums: Singles
    _photons: int

    @cached_property
    def force(self) -> Singles:
        """The force on each cell in L/c, with a last axis for its x, y and z."""
        return self._sums[..., _MOMENTUM] / np.float32(self._photons)

    @cached_property
    def force_error(self) -> Singles:
        """The standard errors of the force's three components, added in quadrature."""
        momentum = self._sums[..., _MOMENTUM]
        squared = np.einsum("...i,...i", momentum, momentum)
        return self._error(squared, self._sums[..., _MOMENTUM_SQUARED])

    @cached_property
    def energy_density(self) -> Singles:
        """The energy density of Lyα, in L/(4πR²c)."""
        return self._sums[..., _PATH] * np.float32(self._per_path / self._photons)

    @cached_property
    def energy_density_error(self) -> Singles:
        """The standard error of the energy density."""
        error = self._error(self._sums[..., _PATH] ** 2, self._sums[..., _PATH_SQUARED])
        return error * np.float32(self._per_path)

    @property
    def _per_path(self) -> float:
        """The energy density that a mean path of one cell's length stands for."""
        return 4 * np.pi * (len(self._sums) / 2) ** 2

    def _error(self, squared_sum: Singles, sum_of_squares: Singles) -> Singles:
        count = float(self._photons)
        scatter = np.maximum(sum_of_squares - squared_sum / count, 0)
        return np.sqrt(scatter / (count * max(count - 1, 1)))

    def __add__(self, other: "CellMaps") -> "CellMaps":
        return CellMaps(self._sums + other._sums, self._photons + other._photons)


class CellSums:
    """The sums of one run, to which all its threads add.

    They are of single precision, to halve the memory. Each batch of visits is first summed in
    double precision, so that a long run does not lose its last photons to rounding.
    """

    def __init__(self, side: int) -> None:
        self._sums = np.zeros((side, side, side, _SUMS), np.float32)
        self._lock = threading.Lock()

    def add(self, visits: NDArray[Any]) -> None:
        """Add all the visits of some finished photons, photon after photon."""
        cells, sums = _summed_by_cell(visits)
        with self._lock:
            self._sums.reshape(-1, _SUMS)[cells] += sums

    def maps(self, photons: int) -> CellMaps:
        """Return the means over this many photons."""
        return CellMaps(self._sums, photons)


@compiled(nogil=True)
def _summed_by_cell(visits: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The cells that were visited, and the sums in each. A hash table finds a cell's row."""
    size = 1
    while size < 2 * visits.size:
        size *= 2
    table, used = np.full(size, -1, np.int32), 0
    cells, last_photon = np.empty(visits.size, np.int64), np.empty(visits.size, np.int64)
    sums = np.zeros((visits.size, _SUMS))
    own = np.zeros((visits.size, 4))  # what the last photon has left in the cell so far
    for visit in visits:
        slot = (visit.cell * 2654435761 >> 8) & (size - 1)  # Knuth's multiplicative hash
        while table[slot] >= 0 and cells[table[slot]] != visit.cell:
            slot = (slot + 1) & (size - 1)
        if table[slot] < 0:
            table[slot], cells[used], last_photon[used] = used, visit.cell, visit.photon
            used += 1
        row = table[slot]
        for k in range(4):
            before = own[row, k] if last_photon[row] == visit.photon else 0.0
            own[row, k] = before + visit.sums[k]
            sums[row, k] += visit.sums[k]
            sums[row, _PATH_SQUARED if k == _PATH else _MOMENTUM_SQUARED] += (
                own[row, k] ** 2 - before**2
            )
        last_photon[row] = visit.photon
    return cells[:used], sums[:used]

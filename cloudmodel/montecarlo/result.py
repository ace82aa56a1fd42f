"""Means and standard errors from a tally, and the merging of batches."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.by_cell import CellMaps
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.tally import Layout, Tally, bin_width
from cloudmodel.results import Spectrum, ZonedProfiles, table_of

if TYPE_CHECKING:
    from astropy.table import Table

_LEAST_REACH = 32  # bins on each side of line centre, even if they are empty

# The means over the photons that a Result gives with a standard error.
QUANTITIES = ("force_multiplier", "escape_fraction", "trapping_time")


@dataclass(frozen=True, eq=False)
class BinnedSpectrum(Spectrum):
    """The escaped photons, in even bins that hold them all. `x` has the bins' centres."""

    photons_error: Floats


@dataclass(frozen=True, eq=False)
class BinnedProfiles(ZonedProfiles):
    """The force and the energy density as means over bins. Each bin ends at its `radius`."""

    width: Floats  # the bins are uneven, and fill the radii from 0 to 1
    energy_density_error: Floats
    force_error: Floats


@dataclass(frozen=True)
class Result:
    """What a Monte Carlo run found. Each `_error` is a standard error."""

    photons: int
    force_multiplier: float
    force_multiplier_error: float
    escape_fraction: float
    escape_fraction_error: float
    trapping_time: float  # mean time from emission to escape or destruction, in units of R/c
    trapping_time_error: float
    scatterings: float  # mean per photon
    # In the frame of the gas at the cloud's edge, like the series:
    spectrum: BinnedSpectrum = field(compare=False, repr=False)
    # In the frame of the cloud's centre, as a distant observer at rest sees it:
    observed_spectrum: BinnedSpectrum = field(compare=False, repr=False)
    _medium: Sphere | Layout = field(repr=False)
    _thermal_speed: float = field(repr=False)
    _tally: Tally = field(repr=False, hash=False)
    # The other two fates. They are None if a batch of release 1 has left them open.
    destroyed_fraction: float | None = None  # by p_d, or in an H₂ line
    absorbed_fraction: float | None = None  # by dust and Raman scattering
    # None for a plain sphere, whose fast kernel keeps no record of the radius:
    profiles: BinnedProfiles | None = field(default=None, compare=False, repr=False)
    # Only a cube has these. The net force is the x, y and z of the force on all its gas, in L/c.
    net_force: tuple[float, ...] | None = field(default=None, repr=False)
    net_force_error: tuple[float, ...] | None = field(default=None, repr=False)
    cells: CellMaps | None = field(default=None, compare=False, repr=False)

    def to_table(self) -> "Table":
        """Return an astropy table of one row. The spectra and the profiles make their own."""
        numbers = {
            k: v for k, v in vars(self).items() if isinstance(v, int | float) and k[0] != "_"
        }
        if self.net_force and self.net_force_error:
            for axis, mean, error in zip("xyz", self.net_force, self.net_force_error, strict=True):
                numbers |= {f"net_force_{axis}": mean, f"net_force_{axis}_error": error}
        table = table_of(numbers)
        table["photons"].description = "how many were followed"
        return table


def summarise(
    tally: Tally, medium: Sphere | Layout, thermal_speed: float, cells: CellMaps | None = None
) -> Result:
    """Turn sums into means and errors."""
    count, escaped = tally.photons, tally.edge_bins.total()
    trapping_time, width = float(tally.path / count), bin_width(medium.line_width)
    all_told = escaped + tally.destroyed + tally.absorbed == count
    net = list(zip(tally.net_momentum[:3], tally.net_momentum[3:], strict=True))
    edges = medium.edges if isinstance(medium, Layout) else ()
    return Result(
        photons=count,
        force_multiplier=float(tally.momentum / count),
        force_multiplier_error=_error(tally.momentum, tally.momentum_squared, count),
        escape_fraction=escaped / count,
        escape_fraction_error=0.0 if medium.lossless else _error(escaped, escaped, count),
        trapping_time=trapping_time,
        trapping_time_error=_error(tally.path, tally.path_squared, count, unit=trapping_time),
        scatterings=tally.scatterings / count,
        spectrum=_spectrum(tally.edge_bins, count, width, thermal_speed),
        observed_spectrum=_spectrum(tally.centre_bins, count, width, thermal_speed),
        destroyed_fraction=tally.destroyed / count if all_told else None,
        absorbed_fraction=tally.absorbed / count if all_told else None,
        profiles=_profiles(tally, np.array(edges)) if edges else None,
        net_force=tuple(float(total / count) for total, _ in net) or None,
        net_force_error=tuple(_error(*sums, count) for sums in net) or None,
        cells=cells,
        _medium=medium,
        _thermal_speed=thermal_speed,
        _tally=tally,
    )


def merge(batches: Iterable[Result]) -> Result:
    """Combine runs of one cloud that followed different photons.

    The result is that of one run of all those photons, bit for bit, in whatever order they come.
    A cube's maps by cell are the same to single precision.

    >>> from cloudmodel.gas.cloud import Cloud
    >>> from cloudmodel.montecarlo import simulate
    >>> cloud = Cloud(column_HI=1e15, temperature=100)
    >>> halves = [simulate(cloud, photons=50, first_photon=first) for first in (0, 50)]
    >>> merge(halves) == simulate(cloud, photons=100)
    True
    """
    results = list(batches) if isinstance(batches, Iterable) else []
    if not results or not all(isinstance(result, Result) for result in results):
        raise InputError("merge needs a list of one or more results of simulate")
    medium, speed = results[0]._medium, results[0]._thermal_speed
    for index, result in enumerate(results):
        if (other := result._medium) != medium:
            message = f"batches 0 and {index} are of different clouds or options"
            if isinstance(medium, Sphere) and isinstance(other, Sphere):
                fields = zip(Sphere._fields, medium, other, strict=True)
                name, one, another = next(entry for entry in fields if entry[1] != entry[2])
                message += f": {name} is {one!r} in one and {another!r} in the other"
            raise InputError(message)
    tally = sum((result._tally for result in results), Tally())
    maps = [result.cells for result in results if result.cells]
    cells = sum(maps[1:], maps[0]) if len(maps) == len(results) else None
    return summarise(tally, medium, speed, cells)


def _error(total: Fraction | int, squares: Fraction | int, count: int, unit: float = 1.0) -> float:
    """The standard error of a mean, as if one more photon had strayed from it by `unit`.

    When all photons share one fate, the plain formula gives 0 though the other fates were merely
    too rare to be seen. This one then gives about unit/count, and otherwise hardly differs.
    """
    if count < 2:
        return math.inf
    scatter = max(float(squares - Fraction(total) ** 2 / count), 0.0)
    return math.sqrt((scatter + unit**2) / (count * (count - 1)))


def _spectrum(bins: Counter[int], count: int, width: float, thermal_speed: float) -> BinnedSpectrum:
    # An empty bin at each end makes the trapezoidal rule exact too.
    reach = max(_LEAST_REACH, 1 + max(map(abs, bins), default=0))
    indices = range(-reach, reach + 1)
    x = width * np.array(indices)
    photons = np.array([bins[i] for i in indices]) / (count * width)
    errors = np.array([_error(bins[i], bins[i], count) for i in indices]) / width
    return BinnedSpectrum(*_read_only(x, thermal_speed * (0 - x), photons, errors))


def _profiles(tally: Tally, edges: Floats) -> BinnedProfiles:
    count, inner, outer = tally.photons, edges[:-1], edges[1:]
    momentum, momentum_squared, path, path_squared = np.reshape(np.array(tally.by_radius), (4, -1))
    width = outer - inner
    volume = width * (inner**2 + inner * outer + outer**2) / 3
    force_error = [_error(*sums, count) for sums in zip(momentum, momentum_squared, strict=True)]
    # In a bin that no photon reached, one more would stay at most as long as the mean one lives.
    path_error = [
        _error(total, squares, count, unit=float((total or tally.path) / count))
        for total, squares in zip(path, path_squared, strict=True)
    ]
    energy, force = (path / count).astype(float) / volume, (momentum / count).astype(float) / width
    enclosed = (momentum.cumsum() / count).astype(float)
    errors = path_error / volume, force_error / width
    return BinnedProfiles(*_read_only(outer, energy, force, enclosed, width, *errors))


def _read_only(*arrays: Floats) -> tuple[Floats, ...]:
    for array in arrays:
        array.setflags(write=False)
    return arrays

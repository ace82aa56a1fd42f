"""Means and standard errors from a tally, and the merging of batches."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.tally import Tally, bin_width
from cloudmodel.montecarlo.transport import Medium

_LEAST_REACH = 32  # bins on each side of line centre, even if they are empty


@dataclass(frozen=True, eq=False)
class BinnedSpectrum:
    """The escaped photons, in even bins of frequency that hold them all."""

    x: Floats  # centres of the bins, in Doppler widths, rising towards the blue
    velocity: Floats  # −xb in km/s, positive to the red
    photons: Floats  # per emitted photon and unit x, so that the integral is the escape fraction
    photons_error: Floats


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
    _medium: Medium = field(repr=False)
    _thermal_speed: float = field(repr=False)
    _tally: Tally = field(repr=False, hash=False)


def summarise(tally: Tally, medium: Medium, thermal_speed: float) -> Result:
    """Turn sums into means and errors."""
    count, escaped = tally.photons, tally.edge_bins.total()
    lossless = medium.destruction_probability == medium.absorption_depth == 0
    trapping_time = float(tally.path / count)
    return Result(
        photons=count,
        force_multiplier=float(tally.momentum / count),
        force_multiplier_error=_error(tally.momentum, tally.momentum_squared, count),
        escape_fraction=escaped / count,
        escape_fraction_error=0.0 if lossless else _error(escaped, escaped, count),
        trapping_time=trapping_time,
        trapping_time_error=_error(tally.path, tally.path_squared, count, unit=trapping_time),
        scatterings=tally.scatterings / count,
        spectrum=_spectrum(tally.edge_bins, count, bin_width(medium), thermal_speed),
        observed_spectrum=_spectrum(tally.centre_bins, count, bin_width(medium), thermal_speed),
        _medium=medium,
        _thermal_speed=thermal_speed,
        _tally=tally,
    )


def merge(batches: Iterable[Result]) -> Result:
    """Combine runs of one cloud that followed different photons.

    The result is that of one run of all those photons, bit for bit, in whatever order they come.

    >>> from cloudmodel.cloud import Cloud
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
        for name, first, other in zip(Medium._fields, medium, result._medium, strict=True):
            if first != other:
                raise InputError(
                    f"batches 0 and {index} are of different clouds or options: "
                    f"{name} is {first!r} in one and {other!r} in the other"
                )
    return summarise(sum((result._tally for result in results), Tally()), medium, speed)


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
    arrays = (
        x,
        thermal_speed * (0 - x),
        np.array([bins[i] for i in indices]) / (count * width),
        np.array([_error(bins[i], bins[i], count) for i in indices]) / width,
    )
    for array in arrays:
        array.setflags(write=False)
    return BinnedSpectrum(*arrays)

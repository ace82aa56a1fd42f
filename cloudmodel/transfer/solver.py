"""Choose the grids, and refine them until the result stands.

A rough first solution shows where the photons are. Each later one has finer cells there, and takes
the radiation's dependence on angle from rays through the one before.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

import numpy as np
from threadpoolctl import ThreadpoolController

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.closure import isotropic_closure, traced_closure
from cloudmodel.transfer.frequencies import (
    absorber_feature,
    bin_edges,
    line_features,
    spectrum_feature,
    widest_span,
)
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.mesh import mesh_of
from cloudmodel.transfer.moments import Radiation, solve_moments
from cloudmodel.transfer.survey import (
    cell_emphasis,
    frequency_emphasis,
    occupied_span,
    strong_lines,
)
from cloudmodel.transfer.zones import zones_of

Purpose = Literal["estimate", "totals", "profiles", "spectrum"]

# The resolutions in radius and in frequency: of the first solution, and of those that follow.
_SURVEY = (0.4, 0.5)
_LEVELS = ((0.55, 0.67), (1.0, 1.0), (1.6, 1.6), (2.4, 2.4))
_ESTIMATE = ((0.65, 0.8),)
# Errors go as the square of the step, so a level's is about this share of its change from the last.
_ERROR_PER_CHANGE = 0.6
TOLERATED_ERROR = 0.03
_MOST_ENTRIES = 6e7  # of the matrices that one solution keeps: 0.5 GB


@dataclass(frozen=True, eq=False)
class Converged:
    """The finest solution, and how far it may be from that on an infinitely fine grid."""

    radiation: Radiation
    totals: Floats  # M_F; the escaped, destroyed and absorbed shares; the trapping time
    error: float  # the largest of their estimated errors


def converge(
    medium: Medium,
    radial: float = 1.0,
    spectral: float = 1.0,
    purpose: Purpose = "totals",
    wanted_error: float = 0.01,
) -> Converged:
    """Solve a medium, with grids this much finer than usual.

    For the totals alone, the grids are coarser where they hardly change those. An estimate
    takes half the time, is good to about 1%, and has no error of its own.
    """
    with _one_blas_thread(), np.errstate(under="ignore"):
        mesh, features, span = mesh_of(medium), line_features(medium), widest_span(medium)
        zones = zones_of(medium, mesh, _SURVEY[0])
        grid = Grid(medium, zones, bin_edges(features, span, _SURVEY[1]))
        radiation = solve_moments(grid, isotropic_closure(grid))
        _checked_totals(radiation)

        span, emphasis = occupied_span(radiation, span), None
        if purpose == "spectrum":
            features.append(spectrum_feature(medium))
        if purpose in ("estimate", "totals"):
            mesh = replace(mesh, cells=mesh.cells * cell_emphasis(radiation, len(mesh.cells)))
            emphasis = frequency_emphasis(radiation)

        totals, error, resolved = None, np.inf, set[int]()
        for in_radius, in_frequency in _ESTIMATE if purpose == "estimate" else _LEVELS:
            zones = zones_of(medium, mesh, radial * in_radius)
            resolved |= strong_lines(radiation)
            absorbers = [absorber_feature(medium, line) for line in resolved]
            edges = bin_edges(features + absorbers, span, spectral * in_frequency, emphasis)
            if totals is not None and len(zones.width) / 2 * len(edges) ** 2 > _MOST_ENTRIES:
                break
            grid = Grid(medium, zones, edges)
            closure = traced_closure(grid, _interpolated(radiation, grid), radial * in_radius)
            radiation, earlier = solve_moments(grid, closure), totals
            totals = _checked_totals(radiation)
            if earlier is not None:
                error = _ERROR_PER_CHANGE * np.max(np.abs(totals - earlier) / _scales(radiation))
            if error < wanted_error:
                break
    assert totals is not None
    # The parabolas in frequency can undershoot, and leave a share that should be 0 just below it.
    shares = np.maximum(totals[1:4], 0)
    error = max(error, np.abs(shares.sum() - 1) * TOLERATED_ERROR / 1e-3)
    totals[1:4] = shares / shares.sum()
    return Converged(radiation, totals, float(error))


def _scales(radiation: Radiation) -> Floats:
    """What the error of each total is relative to. Inward and outward forces may cancel."""
    force = np.abs(radiation.force_by_segment).sum() + 1e-300
    return np.array([force, 1, 1, 1, abs(radiation.totals()[4]) + 0.01])


def _checked_totals(radiation: Radiation) -> Floats:
    totals = radiation.totals()
    if not np.isfinite(totals).all():
        raise InputError("the transfer solver finds no solution, so far outside its domain")
    return totals


def _interpolated(radiation: Radiation, grid: Grid) -> Floats:
    """The mean intensity on another grid."""
    old = radiation.grid
    density = np.log(np.maximum(radiation.intensity / np.diff(old.edges), 1e-200))
    density = _resampled(density, old.zones.place[::2], grid.zones.place[::2])
    return np.exp(_resampled(density.T, old.centres, grid.centres).T) * np.diff(grid.edges)


def _resampled(rows: Floats, old: Floats, new: Floats) -> Floats:
    position = np.interp(new, old, np.arange(len(old)))
    lower = np.minimum(position.astype(int), len(old) - 2)
    return rows[lower] + (position - lower)[:, None] * (rows[lower + 1] - rows[lower])


_BLAS_LOCK = threading.Lock()
_blas_limits: list[Any] = []
_blas_controller = cache(ThreadpoolController)


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """Threads only slow matrices this small. The last solver to finish gives them back."""
    with _BLAS_LOCK:
        _blas_limits.append(
            None if _blas_limits else _blas_controller().limit(limits=1, user_api="blas")
        )
    try:
        yield
    finally:
        with _BLAS_LOCK:
            if limit := _blas_limits.pop():
                limit.restore_original_limits()

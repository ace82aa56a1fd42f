"""Choose the grids, and refine them until the result has converged.

A rough first solution, the survey, shows where the photons are. Each later solution has finer cells
there, and solves the moment equations with Eddington factors from the solution before it. If the
flow reverses or jumps, the transfer equation is solved along rays instead.
"""

import math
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
from cloudmodel.physics.flow import feature_width, needs_rays, prepared
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.closure import isotropic_closure, traced_closure
from cloudmodel.transfer.frequencies import (
    NO_REFINEMENT,
    absorber_feature,
    bin_edges,
    line_features,
    widest_span,
)
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.mesh import mesh_of
from cloudmodel.transfer.moments import MomentEquations
from cloudmodel.transfer.radiation import Radiation
from cloudmodel.transfer.survey import (
    bin_importance,
    cell_refinement,
    frequency_refinement,
    occupied_span,
    strong_lines,
)
from cloudmodel.transfer.zones import zones_of

Purpose = Literal["totals", "profiles", "spectrum"]

# The resolutions in radius and in frequency: of the first solution, and of those that follow.
_SURVEY = (0.4, 0.5)
_LEVELS = ((0.55, 0.67), (1.0, 1.0), (1.6, 1.6), (2.4, 2.4))
_RAY_LEVELS = ((0.45, 0.75), (0.7, 1.0), (1.1, 1.3))
_CAVITY_TUBES = 24  # at resolution 1
# The scheme is of second order, so the error on one grid is about this share of the change from the
# grid before it.
_ERROR_PER_CHANGE = 0.6
# The refinement stops at this error. Strong H₂ lines converge more slowly than the scheme's order
# says, so their error is underestimated, and we ask for less.
_WANTED_ERROR, _WANTED_AMONG_LINES = 0.01, 0.005
# Two errors do not show in a comparison of grids, and benchmarks/against_montecarlo.py measures
# them. The first is that of the treatment of angles. The second comes from rounding the rays'
# Doppler shifts, and is multiplied by a frequency cell's width over that of the line.
_LEAST_ERROR, _ERROR_PER_CELL = 0.013, 0.05
TOLERATED_ERROR = 0.03
# Microturbulence is tested if it moves this share of the HI to another temperature of the grid.
_MUCH_MICROTURBULENCE = 0.1
_MOST_ENTRIES = 3e7  # cells × bins², of which a solution keeps two arrays: 0.5 GB


@dataclass(frozen=True, eq=False)
class Converged:
    """The finest solution, and how far it may be from the truth."""

    radiation: Radiation
    totals: Floats  # M_F; the escaped, destroyed and absorbed shares; the trapping time
    error: float  # the largest of their estimated errors


def converge(
    medium: Medium,
    radial: float = 1.0,
    spectral: float = 1.0,
    purpose: Purpose = "totals",
    wanted_error: float | None = None,
) -> Converged:
    """Solve a medium, with grids this much finer than usual.

    For the totals alone, the grids are coarser where they hardly change those.
    """
    medium = prepared(medium)
    by_rays = needs_rays(medium)
    if by_rays and purpose != "totals":  # the rays' own grids are fine enough for any output
        radial = spectral = 1.0
    with _one_blas_thread(), np.errstate(under="ignore"):
        mesh, features, span = mesh_of(medium), line_features(medium), widest_span(medium)
        zones = zones_of(medium, mesh, _SURVEY[0])
        grid = Grid(medium, zones, bin_edges(features, span, _SURVEY[1]))
        radiation = MomentEquations(grid, isotropic_closure(grid)).radiation()
        _checked_totals(radiation)

        importance, refinement = bin_importance(radiation), NO_REFINEMENT
        span = occupied_span(radiation, importance, span)
        if purpose == "totals" and not by_rays:
            mesh = mesh._replace(cells=mesh.cells * cell_refinement(radiation, len(mesh.cells)))
            refinement = frequency_refinement(radiation, importance)

        totals, error, resolved = None, math.inf, set[int]()
        rounding_error = noise_error = 0.0
        for in_radius, in_frequency in _RAY_LEVELS if by_rays else _LEVELS:
            zones = zones_of(medium, mesh, radial * in_radius, by_rays)
            resolved |= strong_lines(radiation)
            wanted = features + [absorber_feature(medium, line) for line in resolved]
            is_aligned = by_rays or purpose == "spectrum"
            edges = bin_edges(wanted, span, spectral * in_frequency, refinement, is_aligned)
            if totals is not None and len(zones.width) / 2 * len(edges) ** 2 > _MOST_ENTRIES:
                break
            grid = Grid(medium, zones, edges)
            if by_rays:
                radiation, rounding_error = _solve_by_rays(grid, radial * in_radius)
                if totals is None:  # the coarsest grid is the cheapest on which to find this
                    noise_error = _microturbulence_error(radiation, radial * in_radius)
            else:
                closure = traced_closure(grid, _interpolated(radiation, grid), radial * in_radius)
                radiation = MomentEquations(grid, closure).radiation()
            totals, earlier = _checked_totals(radiation), totals
            if earlier is not None:
                changes = np.abs(totals - earlier) / _scales(radiation, totals)
                error = _ERROR_PER_CHANGE * changes.max()
            if error < (wanted_error or (_WANTED_AMONG_LINES if resolved else _WANTED_ERROR)):
                break
    assert totals is not None
    # The parabolas in frequency can undershoot, and leave a share that should be 0 just below it.
    # The size of this correction is added to the estimated error. The moment equations conserve
    # photons exactly, so with them a correction of 1e-3 already counts as a failure to converge.
    shares = np.maximum(totals[1:4], 0)
    error = max(error, abs(shares.sum() - 1) * (1 if by_rays else TOLERATED_ERROR / 1e-3))
    totals[1:4] = shares / shares.sum()
    return Converged(
        radiation, totals, math.hypot(error, _LEAST_ERROR, rounding_error, noise_error)
    )


def _solve_by_rays(
    grid: Grid, resolution: float, guess: Radiation | None = None
) -> tuple[Radiation, float]:
    """Return the solution, and the part of its error that a comparison of grids can miss."""
    from cloudmodel.transfer.ray_iteration import RayIteration  # most programs never need it
    from cloudmodel.transfer.rays import Rays

    moments = MomentEquations(grid, isotropic_closure(grid))
    rays = Rays(grid, math.ceil(_CAVITY_TUBES * resolution))
    radiation, has_converged = RayIteration(rays, moments).solve(guess or moments.radiation())
    error = _ERROR_PER_CELL * rays.step / feature_width(grid.medium)
    return radiation, error if has_converged else math.inf


def _microturbulence_error(radiation: Radiation, resolution: float) -> float:
    """Return how far the totals depend on velocity noise that the grid does not resolve.

    Scattered light sees that noise as one broadening in all directions, which is approximate. So
    we solve again with the full broadening of a radial ray, and take the change as the error.
    """
    grid, (scatterers, destroyers) = radiation.grid, radiation.grid.zones.radial_columns
    moved = np.abs(scatterers - grid.zones.scatterers).sum() / 2
    if moved <= _MUCH_MICROTURBULENCE * scatterers.sum():
        return 0.0
    zones = grid.zones._replace(scatterers=scatterers, destroyers=destroyers)
    other = Grid(grid.medium, zones, grid.edges)
    broader, _ = _solve_by_rays(other, resolution, guess=replace(radiation, grid=other))
    totals = _checked_totals(radiation)
    return float(np.max(np.abs(_checked_totals(broader) - totals) / _scales(radiation, totals)))


def _scales(radiation: Radiation, totals: Floats) -> Floats:
    """Return what each total's error is relative to.

    For M_F that is the sum of the forces' sizes, since inward and outward forces may cancel.
    """
    force = np.abs(radiation.whole_force).sum() + 1e-300
    return np.array([force, 1, 1, 1, abs(totals[4]) + 0.01])


def _checked_totals(radiation: Radiation) -> Floats:
    totals = radiation.totals()
    if not np.isfinite(totals).all():
        raise InputError("the transfer solver finds no solution, so far outside its domain")
    return totals


def _interpolated(radiation: Radiation, grid: Grid) -> Floats:
    """The mean intensity on another grid."""
    old = radiation.grid
    nodes = np.interp(grid.zones.place[::2], old.zones.place[::2], np.arange(len(old.source)))
    bins = np.interp(grid.centres, old.centres, np.arange(len(old.centres)))
    return _in_logarithms(radiation.intensity / old.widths, nodes, bins) * grid.widths


@kernel
def _in_logarithms(values: Floats, rows: Floats, columns: Floats) -> Floats:
    """Interpolate at fractional indices. A value that undershoots counts as next to nothing."""
    logarithms, found = np.empty(values.shape), np.empty((len(rows), len(columns)))
    for i in range(values.shape[0]):
        for j in range(values.shape[1]):
            logarithms[i, j] = math.log(max(values[i, j], 1e-200))
    for m in range(len(rows)):
        i = min(int(rows[m]), values.shape[0] - 2)
        for n in range(len(columns)):
            j = min(int(columns[n]), values.shape[1] - 2)
            down, across = rows[m] - i, columns[n] - j
            upper = (1 - across) * logarithms[i, j] + across * logarithms[i, j + 1]
            lower = (1 - across) * logarithms[i + 1, j] + across * logarithms[i + 1, j + 1]
            found[m, n] = math.exp((1 - down) * upper + down * lower)
    return found


_BLAS_LOCK = threading.Lock()
_blas_limits: list[Any] = []
_blas_controller = cache(ThreadpoolController)


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """Keep BLAS to one thread, since more threads only slow down matrices this small.

    Several clouds may be solved at once. The last to finish restores the earlier setting.
    """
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

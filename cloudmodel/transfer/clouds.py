"""Solve a profile, a cloud or an array of clouds, with turbulence and without a warning."""

import math
from dataclasses import dataclass, replace

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.numerics.threads import run_with_progress
from cloudmodel.physics.destruction import Mask, two_photon_destruction
from cloudmodel.physics.medium import Medium, medium_of
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import (
    CALIBRATED,
    Calibration,
    leaking_medium,
    pushed_medium,
    stand_in,
    turbulent_multiplier,
    turbulent_time,
    whole_weakening,
)
from cloudmodel.transfer.solver import TOLERATED_ERROR, Converged, Purpose, converge
from cloudmodel.validity.methods import solver_limits, warn_of_masks

_POINT_SOURCE = 1e-30  # the volume of a smaller source would underflow


@dataclass(frozen=True, eq=False)
class Solved:
    """One cloud or profile: its medium's solution, and its own totals, turbulence included."""

    smooth: Converged
    totals: Floats
    medium: Medium  # that was solved: for a turbulent cloud, the smooth one that stands for it
    unconverged: bool  # whether the finest grid left the totals in doubt


def solve_and_warn(
    gas: Cloud | Profile,
    data: AtomicData,
    options: Options,
    progress: bool = False,
    force_only: bool = False,
) -> Floats:
    """Return the totals of ``solve_each``, with one warning of all limits."""
    totals, unconverged = solve_each(gas, data, options, progress, force_only)
    limits = solver_limits(gas, data, options) | {"unconverged": unconverged}
    warn_of_masks(limits, unconverged.shape, data)
    return totals


def solve_each(
    gas: Cloud | Profile,
    data: AtomicData,
    options: Options,
    progress: bool = False,
    force_only: bool = False,
) -> tuple[Floats, Mask]:
    """Return the five totals of each cloud, in rows, and which clouds have not converged."""
    if not isinstance(gas, Cloud):
        solved = solve_one(gas, data, options)
        return solved.totals, np.array(solved.unconverged)
    shape = options.shape_with(gas)
    count = math.prod(shape)
    totals, unconverged = np.empty((5, count)), np.zeros(count, bool)

    def work(start: int, stop: int) -> None:
        for i in range(start, stop):
            index = np.unravel_index(i, shape)
            fields = {name: np.broadcast_to(getattr(gas, name), shape)[index] for name in FIELDS}
            try:
                solved = solve_one(
                    Cloud(**fields), data, options.at(shape, index), force_only=force_only
                )
            except InputError as error:
                raise InputError(f"cloud {i} (from 0): {error}" if shape else error) from None
            totals[:, i], unconverged[i] = solved.totals, solved.unconverged

    run_with_progress(work, count, 1, "Transfer" if progress else None)
    return totals.reshape(5, *shape), unconverged.reshape(shape)


def solve_one(
    gas: Cloud | Profile,
    data: AtomicData,
    options: Options,
    resolution: tuple[float, float] = (1.0, 1.0),
    purpose: Purpose = "totals",
    rule: Calibration = CALIBRATED,
    force_only: bool = False,
) -> Solved:
    """Solve a profile or one cloud, with grids this much finer in radius and in frequency.

    A turbulent cloud takes two solutions. `force_only` spares the second, and then only the first
    of its totals is valid.
    """
    medium = medium_of(gas, data, **vars(options))
    if isinstance(gas, Cloud) and 0 < gas.source_size < _POINT_SOURCE:
        medium = replace(medium, emission=None)
    if isinstance(gas, Profile) or not gas.mach.any():
        smooth = converge(medium, *resolution, purpose)
        return Solved(smooth, smooth.totals, medium, smooth.error > TOLERATED_ERROR)

    # The 2p atoms collide as at the mean density. The H₂ lines keep the excitation of the clumps.
    clumped, calm = (two_photon_destruction(c, data) for c in (gas, replace(gas, mach=0.0)))
    extra = (clumped - calm) * (options.destruction_probability is None)
    medium = replace(medium, destruction=medium.destruction - medium.in_shell * extra.item())
    scaling = stand_in(gas, medium.absorption[-1], medium.destruction[-1], extra, rule)
    wants_spectrum = purpose == "spectrum"  # it comes from the leaking medium

    def solution(smooth: Medium, is_shown: bool) -> Converged:
        return converge(smooth, *resolution, purpose) if is_shown else converge(smooth)

    thinned = pushed_medium(medium, scaling)
    pushed = solution(thinned, not wants_spectrum)
    weakening = whole_weakening(pushed.totals[0], scaling.weakening, scaling.shift_loss)
    scaling = scaling._replace(weakening=weakening)
    force = turbulent_multiplier(pushed.totals[0], weakening, scaling.first_push).item()
    leaky = leaking_medium(medium, scaling)
    leaking = pushed if force_only else solution(leaky, wants_spectrum)
    time = turbulent_time(gas, scaling, pushed.totals[-1], escaped=leaking.totals[1])
    totals = np.array([force, *leaking.totals[1:-1], time])
    unconverged = max(pushed.error, leaking.error) > TOLERATED_ERROR
    if wants_spectrum:
        return Solved(leaking, totals, leaky, unconverged)
    return Solved(pushed, totals, thinned, unconverged)

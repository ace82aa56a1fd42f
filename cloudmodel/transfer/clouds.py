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
from cloudmodel.physics.destruction import Mask
from cloudmodel.physics.medium import Medium, medium_of
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import (
    faded_channel_factor,
    first_push_share,
    rescaled_medium,
    turbulent_multiplier,
    turbulent_time,
)
from cloudmodel.transfer.solver import TOLERATED_ERROR, Converged, Purpose, converge

_POINT_SOURCE = 1e-30  # the volume of a smaller source would underflow


@dataclass(frozen=True, eq=False)
class Solved:
    """One cloud or profile: its medium's solution, and its own totals, turbulence included."""

    smooth: Converged
    totals: Floats
    medium: Medium  # that was solved: for a turbulent cloud, the smooth one that stands for it

    @property
    def unconverged(self) -> bool:
        """Whether the finest grid left the totals in doubt."""
        return self.smooth.error > TOLERATED_ERROR


def solve_each(
    gas: Cloud | Profile, data: AtomicData, options: Options, progress: bool = False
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
                solved = solve_one(Cloud(**fields), data, options.at(shape, index))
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
) -> Solved:
    """Solve a profile or one cloud, with grids this much finer in radius and in frequency."""
    medium = medium_of(gas, data, **vars(options))
    if isinstance(gas, Cloud) and 0 < gas.source_size < _POINT_SOURCE:
        medium = replace(medium, emission=None)
    if isinstance(gas, Profile) or not gas.mach.any():
        smooth = converge(medium, *resolution, purpose)
        return Solved(smooth, smooth.totals, medium)

    channels = faded_channel_factor(gas)
    medium = rescaled_medium(medium, channels.item())
    smooth = converge(medium, *resolution, purpose)
    force, escaped, destroyed, absorbed, time = smooth.totals
    force = turbulent_multiplier(force, channels, first_push_share(gas)).item()
    time = turbulent_time(time, channels, gas.cavity, escaped).item()
    return Solved(smooth, np.array([force, escaped, destroyed, absorbed, time]), medium)

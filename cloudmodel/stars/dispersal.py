"""Find the mass of stars at which feedback just disperses a cloud.

Each search varies one number x, which makes the feedback stronger beside gravity as it grows.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from atomic.constants import GRAVITATION, MEGAYEAR, PARSEC, SUN_MASS
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.roots import Rows, fixed_point
from cloudmodel.stars.shell import Clouds, Shells
from cloudmodel.validity.methods import quietly

# A time in Myr for each cloud, FREE_FALL for each cloud's own free-fall time, or None for no limit.
Deadline = Floats | str | None
FREE_FALL = "free-fall"

_POINTS, _SPEEDS = 8, 9  # at which the forces are found; they give a shell's time to about 2%
_FIRST_SIGMA_STAR = 200.0  # M☉/pc², to start from


def with_efficient_stars(clouds: Clouds, deadline: Deadline = None) -> Clouds:
    """Return clouds of the same whole mass, whose stars just disperse them."""
    mass = clouds.star_mass + clouds.gas_mass

    def trial(log_ratio: Floats, rows: Rows) -> Clouds:
        # The stars' share is 1/(1 + e^−x) and the gas's 1/(1 + e^x). This form cannot overflow.
        masses = mass[rows] * np.exp(-np.logaddexp(0, [-log_ratio, log_ratio]))
        return replace(clouds[rows], star_mass=masses[0], gas_mass=masses[1])

    start = np.log(mass / (math.pi * clouds.radius**2) / (20 * _FIRST_SIGMA_STAR))
    return _just_dispersed(trial, start, deadline)


def at_the_limit(clouds: Clouds, efficiency: Floats | float, deadline: Deadline = None) -> Clouds:
    """Return clouds of the same radius, and of the mass at which they reach this efficiency."""
    gas_per_star = np.broadcast_to((1 - efficiency) / efficiency, clouds.radius.shape)

    def trial(log_rarity: Floats, rows: Rows) -> Clouds:
        stars = np.exp(-log_rarity)
        return replace(clouds[rows], star_mass=stars, gas_mass=stars * gas_per_star[rows])

    return _just_dispersed(trial, -np.log(math.pi * clouds.radius**2 * _FIRST_SIGMA_STAR), deadline)


def with_the_most_gas(clouds: Clouds) -> Clouds:
    """Return clouds with the same stars, and with the gas that those just disperse."""

    def trial(log_ratio: Floats, rows: Rows) -> Clouds:
        return replace(clouds[rows], gas_mass=clouds.star_mass[rows] * np.exp(-log_ratio))

    return _just_dispersed(trial, np.log(clouds.sigma_star / _FIRST_SIGMA_STAR) / 2 - 2, None)


def free_fall_time(mass: Floats, radius: Floats) -> Floats:
    """Return (3π/32Gρ)^½ in Myr, for a mass in M☉ within a radius in pc."""
    seconds = math.pi * np.sqrt((radius * PARSEC) ** 3 / (8 * GRAVITATION * mass * SUN_MASS))
    return seconds / MEGAYEAR


def _just_dispersed(
    trial: Callable[[Floats, Rows], Clouds], start: Floats, deadline: Deadline
) -> Clouds:
    def towards_balance(x: Floats, rows: Rows) -> Floats:
        clouds = trial(x, rows)
        shells = Shells(clouds, clouds.radius)
        forces = shells.forces(shells.multiplier(0.0))
        # Gas that is wholly ionised forms no more stars either.
        return x - np.log(np.maximum(forces.outward / forces.gravity, shells.ionised_share))

    with quietly():
        everyone = np.arange(len(start))
        balanced = fixed_point(towards_balance, start)
        if deadline is None:
            return trial(balanced, everyone)

        def towards_the_deadline(x: Floats, rows: Rows) -> Floats:
            own = deadline if isinstance(deadline, str) else deadline[rows]
            # The time goes about as 1/√force. The forces have to balance too, so x never goes below
            # that balance, even if the shell arrives early.
            lateness = 2 * np.log(
                _time_over_deadline(trial(np.maximum(x, balanced[rows]), rows), own)
            )
            return np.maximum(np.maximum(x, balanced[rows]) + lateness, balanced[rows])

        return trial(fixed_point(towards_the_deadline, balanced), everyone)


def _time_over_deadline(clouds: Clouds, deadline: Floats | str) -> Floats:
    from cloudmodel.stars.expansion import follow_shells, stromgren_radius  # imports numba

    if isinstance(deadline, str):
        deadline = free_fall_time(clouds.star_mass + clouds.gas_mass, clouds.radius)
    start = np.minimum(stromgren_radius(clouds), clouds.radius)
    time = follow_shells(clouds, start, clouds.radius, _POINTS, _SPEEDS).time[:, -1]
    # The search needs only to know that a stalled shell is late, and wholly ionised gas early.
    return np.clip(time / deadline, 0.05, 20)

"""The motion of a shell, from rest at the Strömgren radius.

With m the shell's mass and F the net force, d(mv)/dt = F is d(mv)²/dr = 2mF. So the speed follows
from an integral over radius, and the time from another. Lyα pushes a moving shell less, which can
act as a strong drag, so each step solves for its own final speed.

Arrays have a row for each cloud.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from atomic.constants import KM_PER_S, MEGAYEAR, PARSEC, SUN_MASS
from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.roots import Rows, fixed_point
from cloudmodel.numerics.threads import run_in_chunks
from cloudmodel.physics.line import thermal_speed
from cloudmodel.stars.shell import Clouds, Shells
from cloudmodel.validity.methods import FASTEST, quietly

# The outward forces are costly, so they are computed at few radii. Between two of those they are
# interpolated linearly, over this many steps of the integration.
_STEPS_BETWEEN = 12
_CLOUDS_AT_ONCE = 500


class Motion(NamedTuple):
    """A shell at each radius. Beyond a stall, the time is infinite and the speed 0."""

    time: Floats  # Myr: [cloud, radius]
    speed: Floats  # km/s: [cloud, radius]
    reach: Floats  # pc: the farthest that each shell gets


def stromgren_radius(clouds: Clouds) -> Floats:
    """Return the radius in pc within which the stars ionise all the gas.

    It can exceed the cloud's.
    """

    def better(log_radius: Floats, rows: Rows) -> Floats:
        share = Shells(clouds[rows], np.exp(log_radius)).ionised_share
        return log_radius + 2 / 3 * np.log(share)  # exact for uniform gas without dust

    return np.exp(fixed_point(better, np.log(clouds.radius)))


def path_radii(start: Floats, end: Floats, points: int) -> Floats:
    """Return [cloud, radius], in pc. The radii crowd near both ends, where a shell can be slow."""
    way = np.sin(np.linspace(0, np.pi / 2, points)) ** 2
    return np.minimum(start[:, None] * np.exp(np.log(end / start)[:, None] * way), end[:, None])


def follow_shells(clouds: Clouds, start: Floats, end: Floats, points: int, speeds: int) -> Motion:
    """Return the shells' motion at the ``path_radii``, with M_F tabulated at so many speeds."""
    shells = Shells(clouds[:, None, None], path_radii(start, end, points)[..., None])
    gas = clouds[:, None]
    with quietly():
        # No shell is faster than it would be without gravity, and with its M_F at rest.
        strongest = shells.forces(shells.multiplier(0.0)).outward[..., 0]
        fastest = shell_motion(start, end, strongest, gas.swept_mass).speed.max(axis=1)
        slow = thermal_speed(clouds.temperature)[:, None]
        # The speeds are evenly spaced below the thermal speed, and geometrically above it.
        most = np.arcsinh(np.minimum(1.2 * fastest[:, None] + 0.1 * slow, FASTEST) / slow)
        speed = slow * np.sinh(most * np.linspace(0, 1, speeds))
        forces = shells.forces(shells.multiplier(speed[:, None]))
    steady = (forces.gas_pressure + forces.direct_radiation)[..., 0]
    lya = np.broadcast_to(forces.lya, (*steady.shape, speeds))
    return shell_motion(start, end, steady, gas.swept_mass, gas.gravity, (speed, lya))


def shell_motion(
    start: Floats,
    end: Floats,
    steady: Floats,
    mass: Callable[[Floats], Floats],
    gravity: Callable[[Floats], Floats] = np.zeros_like,
    lya: tuple[Floats, Floats] | None = None,
) -> Motion:
    """Integrate from rest. Radii are in pc, masses in M☉, speeds in km/s and forces in dyn.

    `steady` is the outward force at the ``path_radii`` that does not depend on the speed. `lya`
    has ascending speeds [cloud, speed], and the force at them [cloud, radius, speed].
    """
    count, points = steady.shape
    speeds, pushes = lya or (np.tile([0.0, FASTEST], (count, 1)), np.zeros((count, points, 2)))
    radius = path_radii(start, end, (points - 1) * _STEPS_BETWEEN + 1)
    gas = radius * PARSEC, mass(radius) * SUN_MASS, gravity(radius)
    forces = np.array(steady), speeds * KM_PER_S, np.array(pushes)
    time, speed, reach = np.empty(steady.shape), np.empty(steady.shape), np.empty(count)

    def work(first: int, last: int) -> None:
        rows = slice(first, last)
        time[rows], speed[rows], reach[rows] = _march(*(each[rows] for each in gas + forces))

    run_in_chunks(work, count, _CLOUDS_AT_ONCE)
    return Motion(time / MEGAYEAR, speed / KM_PER_S, reach / PARSEC)


@compiled(nogil=True, error_model="numpy")
def _march(
    radius: Floats, mass: Floats, gravity: Floats, steady: Floats, speeds: Floats, lya: Floats
) -> tuple[Floats, Floats, Floats]:
    """``shell_motion`` in cgs units. The first three arrays have an entry for every step."""
    time, speed = np.full(steady.shape, np.inf), np.zeros(steady.shape)
    reach, pushes = np.empty(len(radius)), np.empty(speeds.shape[1])
    for c in range(len(radius)):
        r, m, net = radius[c], mass[c], steady[c, 0] - gravity[c, 0]
        time[c, 0] = elapsed = v = 0.0
        reach[c] = r[0]
        for k in range(1, len(r) if net + lya[c, 0, 0] > 0 else 0):
            node, step = (k - 1) // _STEPS_BETWEEN, r[k] - r[k - 1]
            inner, outer = r[node * _STEPS_BETWEEN], r[(node + 1) * _STEPS_BETWEEN]
            way = (r[k] - inner) / (outer - inner) if outer > inner else 1.0
            # The new v² is `known`, plus the entry of `pushes` for the new speed.
            last, net = net, steady[c, node] + way * (steady[c, node + 1] - steady[c, node])
            net -= gravity[c, k]
            known = ((m[k - 1] * v) ** 2 + step * (m[k - 1] * last + m[k] * net)) / m[k] ** 2
            for s in range(len(pushes)):
                force = lya[c, node, s] + way * (lya[c, node + 1, s] - lya[c, node, s])
                pushes[s] = step * (m[k - 1] + m[k]) * force / m[k] ** 2
            if known + pushes[0] < 0:
                break
            earlier, v = v, _new_speed(known, pushes, speeds[c])
            # The mean of the two speeds is exact at a constant acceleration, also from rest.
            elapsed += 2 * step / (earlier + v + 1e-100)
            reach[c] = r[k]
            if k % _STEPS_BETWEEN == 0:
                time[c, node + 1], speed[c, node + 1] = elapsed, v
    return time, speed, reach


@compiled(error_model="numpy")
def _new_speed(known: float, pushes: Floats, speeds: Floats) -> float:
    """Solve v² = known + push(v), given the push at ascending speeds.

    1/push is interpolated linearly between them, and is constant beyond the last.
    """
    s = 0
    while speeds[s + 1] ** 2 < known + pushes[s + 1]:
        s += 1
        if s == len(speeds) - 1:
            return math.sqrt(known + pushes[s])
    low, high = 0.0, 1.0
    below, above = (speeds[s] ** 2 - known - pushes[s]), speeds[s + 1] ** 2 - known - pushes[s + 1]
    for _ in range(14):
        way = (low + high) / 2
        push = pushes[s] * pushes[s + 1] / (way * pushes[s] + (1 - way) * pushes[s + 1] + 1e-300)
        excess = (speeds[s] + way * (speeds[s + 1] - speeds[s])) ** 2 - known - push
        if excess < 0:
            low, below = way, excess
        else:
            high, above = way, excess
    way = low - below * (high - low) / (above - below + 1e-300)
    return speeds[s] + way * (speeds[s + 1] - speeds[s])

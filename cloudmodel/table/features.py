"""What the networks see of a smooth cloud, and what their answer means.

M_F = direct + scale × exp(Σ weight × network(ln groups)). The first two parts are closed forms that
make M_F right without hydrogen. Each network serves one regime, and the gates give their weights.
"""

from typing import Any, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.table.points import Point

GROUPS = 46
FLOOR = 0.1  # the table's errors are relative to M_F plus this
LEAST_LINE_DEPTH = 0.004  # below this depth, the H₂ lines are left out
# The two built-in H₂ lines nearest to Lyα, and a typical far one, in km/s. A test ties them to the
# atomic data.
NEAR_LINE, MIDDLE_LINE, FAR_LINE = 13.6, 98.6, -802.6


class Gates(NamedTuple):
    """How far a cloud is of each kind. They rise smoothly from 0 to 1 across a narrow border."""

    ionised: Floats  # its cavity
    extended: Floats  # its source
    unusual: Floats  # unlike star-forming clouds and their shells
    with_lines: Floats


class Features(NamedTuple):
    """The inputs of the networks, and the frame around their output."""

    groups: tuple[Floats, ...]  # positive, and within the range of single precision
    gates: Gates
    direct: Floats
    scale: Floats


def features(point: Point) -> Features:
    """Return a cloud's features. The groups are the ratios that the theory's regimes turn on.

    They are rough estimates, which only have to spare the networks from finding them.
    """
    tau, dust, cavity, size = point.tau, point.absorption, point.cavity, point.source_size
    speed = thermal_speed(point.temperature)
    a_tau = voigt_parameter(point.temperature) * tau
    outflow, width = point.velocity / speed, point.source_width / speed
    flow, offset = np.sqrt(0.01 + outflow * outflow), outflow * cavity  # |v| would put a kink at 0
    lines = point.line_depth

    wings = np.cbrt(1 + a_tau)  # about the x at which photons leave a static cloud
    drift = recoil_parameter(point.temperature) * point.recoil
    recoil = 0.2 * (drift * wings) ** 2 * (drift * wings)
    destruction, dustiness = point.destruction * tau, dust * (2 + wings)
    # The cloud's depth over that which photons reach before something takes them from the line.
    root = np.sqrt(dustiness)
    loss = 1 + destruction + flow + root * np.sqrt(root) + recoil + point.near_lines
    reach = a_tau / loss
    # The x at which they do most of their pushing, the depth there, and about the M_F of that.
    x_squared = np.cbrt(reach) ** 2 + 6 + 0.5 * width * width + offset * offset
    x, per_square = np.sqrt(x_squared), 1 / x_squared
    depth = 0.56 * a_tau * per_square + 1e-9
    wing_loss = point.destruction + (point.near_lines + point.middle_lines) * 2 / (1 + tau)
    push = _push(
        depth, dust + flow * x * per_square, (1 + offset * offset) * per_square + wing_loss
    )
    # The same where a collapse's blueshift and the recoil trap them at x = −trap. To leave they
    # must diffuse to +trap, which takes twice the barrier in e-folds (Kramers' rate).
    trap = np.sqrt(0.56 * drift * a_tau / ((1 + flow) * (1.01 - cavity))) + 1e-9
    barrier, trap_depth = 4 / 3 * drift * trap, (1 + flow) / recoil_parameter(point.temperature)
    leak = np.exp(-2 * barrier) * (1 + 0.25 * barrier) / (trap * trap)
    trapped = _push(trap_depth, dust, leak + wing_loss)
    trapped = _ramp(barrier / 1.3) * trapped
    # The line's core, as the source's photons meet it.
    spread, sweep = 3 + 2 * width * width, flow * (1 - cavity)
    resonance = np.exp(-offset * offset / spread)
    hollow = cavity + size
    inner = hollow / (1.03 - cavity)
    extinction = tau + dust + point.near_lines
    shielding = 1 + size * (tau + lines) / (1 + size * flow)  # of a source by its own gas
    # The chance that holes or the HII region's dust take a photon as it crosses the cavity.
    ionised, holes = point.ionised, point.open_fraction
    leakage = point.cavity_dust + 0.75 * holes / (1.01 - holes)
    with_lines = _gate(lines, LEAST_LINE_DEPTH, 0.02)
    groups = (
        speed,
        0.05 + tau,
        1 + 0.1 * a_tau,
        1 + destruction,
        1 + 4 * point.destruction,
        1 + dustiness,
        0.3 + dust,
        0.5 + flow,
        _signed(outflow),
        1.5 + _direction(outflow),
        1 + offset * offset,
        0.5 + width,
        0.01 + resonance,
        0.1 + tau * resonance / (1 + width + sweep),
        1 + sweep,
        1.05 - hollow,
        1 + inner * (3 + extinction),
        0.003 + inner * loss / (1 + 0.003 * inner * loss),
        1 + inner * (1 + depth + dust) / (1 + push),
        1 + reach,
        x,
        0.03 + push,
        0.1 + depth,
        1 + 10 * recoil,
        (0.3 + barrier) / (10 + barrier),
        1 + trapped / (1 + push),
        0.1 + tau / (1 + flow),
        shielding,
        1 + size * dust,
        _signed(offset),
        1 + leakage * (1 + 3 * push),
        1 + leakage * wings,
        0.01 + point.cavity_dust,
        1 + 10 * holes,
        1.01 - holes,
        1 + point.near_lines,
        1 + 0.3 * point.middle_lines,
        1 + 0.1 * point.far_lines,
        1 + point.middle_lines / (flow + 1 + destruction + dustiness),
        1 + 100 * with_lines * point.excitation,
        *_line_groups(point, point.near_lines, NEAR_LINE / speed, a_tau, offset, spread),
        *_line_groups(point, point.middle_lines, MIDDLE_LINE / speed, a_tau, offset, spread),
        1 + _saturated(100 * point.far_lines / (1 + dust + 0.56 * a_tau * (speed / FAR_LINE) ** 2)),
        1 + _saturated(1e7 * lines / (1 + tau)),
    )
    gates = Gates(
        ionised,
        _gate(size * (1 + extinction + flow), 0.005, 0.03),
        _unusual(point),
        with_lines,
    )
    # No more than the dust's own push, which is exact for a central source.
    direct = (1 - np.exp(-dust)) * (1 - 0.75 * size) / ((1 + size * dust) * shielding * shielding)
    closed, scattering = (1 - holes) * (1 - ionised), tau + size * dust + lines
    return Features(
        groups, gates, closed * direct, ionised + closed * scattering / (1 + scattering)
    )


def _line_groups(
    point: Point, depth: Floats, x: Floats, a_tau: Floats, offset: Floats, spread: Floats
) -> tuple[Floats, Floats]:
    """For an H₂ line at x: its depth over all else there, and the same over its distance squared.

    The distance is that from the source's line, as the innermost gas sees it.
    """
    rival = 0.56 * a_tau / (1 + x * x) + point.tau * np.exp(-x * x)
    odds = 1.41 * depth / (1 + point.absorption + rival)
    nearness = spread / (spread + (offset - x) ** 2)
    return 1 + _saturated(1e3 * odds), 1 + 1e4 * nearness * odds / (1 + odds)


def _saturated(value: Floats) -> Floats:
    return value / (1 + 1e-6 * value)


def _unusual(point: Point) -> Floats:
    """Each pair of numbers is where the small networks begin to hand over, and where they end."""
    column = point.tau / line_centre_cross_section(point.temperature)
    excess: Any = 1 - point.recoil
    for value, start, end in (
        (point.temperature, 1.1e4, 1.4e4),
        (point.temperature, 9.5, 8),
        (column, 2e24, 5e24),
        (column, 1e18, 6e17),
        (point.velocity, 105, 125),
        (point.velocity, -50, -60),
        (point.destruction, 6e-9, 1e-8),
        (point.absorption / (1 + column), 3e-20, 1e-19),
        (point.cavity_dust, 300, 600),
        (point.line_depth / (1 + point.tau), 0.1, 0.2),
    ):
        excess = np.maximum(excess, (value - start) * (1 / (end - start)))
    return _ramp(excess)


def _signed(x: Floats) -> Floats:
    """Return the group whose logarithm is arsinh x."""
    above = np.abs(x) + np.sqrt(1 + x * x)  # x + √(1 + x²) would cancel for a negative x
    return np.where(x < 0, 1 / above, above)


def _direction(flow: Floats) -> Floats:
    """Return the sign of a velocity in thermal speeds, smoothed."""
    return flow / np.sqrt(0.1 + flow * flow)


def _ramp(x: Floats) -> Floats:
    """Return a step from 0 at x = 0 to 1 at x = 1, with two smooth derivatives."""
    x = np.minimum(np.maximum(x, 0.0), 1.0)
    return x * x * x * (10 + x * (6 * x - 15))


def _push(depth: Floats, loss_per_length: Floats, loss_per_scattering: Floats) -> Floats:
    """The square root of the number of scatterings before a photon is lost or leaves."""
    return depth / np.sqrt(1 + depth * (loss_per_length + depth * loss_per_scattering))


def _gate(value: Floats, low: float, high: float) -> Floats:
    return _ramp((value - low) * (1 / (high - low)))

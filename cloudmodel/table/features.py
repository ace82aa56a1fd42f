"""What the networks see of a smooth cloud, and what their answer means.

M_F = direct + scale × exp(Σ weight × network(ln groups)). The first two parts are closed forms that
make M_F right without hydrogen. Each of eight networks serves one regime: collapse or not, an
extended source or not, and H₂ lines or not. Near a border their weights blend smoothly.
"""

from typing import Any, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.destruction import Mask
from cloudmodel.line import recoil_parameter, thermal_speed, voigt_parameter
from cloudmodel.table.points import Point

GROUPS, GATES = 36, 3
EXPERTS = 2**GATES
FLOOR = 0.1  # the table's errors are relative to M_F plus this
NO_LINES = 0.004  # below this depth, the H₂ lines are left out
# Where the built-in H₂ lines lie, in km/s, and for the far ones about their share of that group.
_NEAR_LINE, _MIDDLE_LINE = 13.6, 98.6
_FAR_LINES = (
    (-297, 0.01),
    (378, 0.02),
    (486, 0.11),
    (550, 0.03),
    (-803, 0.08),
    (841, 0.05),
    (843, 0.06),
    (909, 0.05),
    (-1319, 0.2),
    (1441, 0.15),
    (1560, 0.12),
    (2413, 0.12),
)


class Features(NamedTuple):
    """The inputs of the networks, and the frame around their output."""

    groups: tuple[Floats, ...]  # positive, and within the range of single precision
    gates: tuple[Floats, Floats, Floats]  # from 0 to 1: collapse, extended source, lines
    direct: Floats
    scale: Floats
    is_rough: Mask  # where M_F changes too quickly for the networks to follow it well


def features(point: Point) -> Features:
    """Return a cloud's features. The groups are the ratios that the theory's regimes turn on.

    They are rough estimates, which only have to spare the networks from finding them.
    """
    tau, dust, cavity, size = point.tau, point.absorption, point.cavity, point.source_size
    speed = thermal_speed(point.temperature)
    a_tau = voigt_parameter(point.temperature) * tau
    flow, width = np.abs(point.velocity) / speed, point.source_width / speed
    offset = flow * cavity
    lines = point.near_lines + point.middle_lines + point.far_lines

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
    absorbed, far_covered = _lines_in_the_way(point, speed, depth)
    wing_loss = (point.near_lines + point.middle_lines) * 2 / (1 + tau) + absorbed / (1 + depth)
    wing_loss = wing_loss + point.destruction
    push = _push(
        depth, dust + flow * x * per_square, (1 + offset * offset) * per_square + wing_loss
    )
    # The same where a collapse and the recoil trap them, behind a barrier of some e-folds.
    trap = np.sqrt(0.56 * drift * a_tau / (1 + flow)) + 1e-9
    barrier, trap_depth = 4 / 3 * drift * trap, (1 + flow) / recoil_parameter(point.temperature)
    trapped = _push(trap_depth, dust, np.exp(-barrier) / (trap * trap) + wing_loss)
    trapped = np.minimum(barrier, 1.0) ** 2 * trapped
    # The line's core, and the nearest H₂ lines, as the source's photons meet them.
    spread, sweep = 3 + 2 * width * width, flow * (1 - cavity)
    resonance = np.exp(-offset * offset / spread)
    hollow = cavity + size
    inner = hollow / (1.03 - cavity)
    extinction = tau + dust + point.near_lines
    shielding = 1 + size * (tau + lines) / (1 + size * flow)  # of a source by its own gas
    groups = (
        speed,
        0.05 + tau,
        1 + 0.1 * a_tau,
        1 + destruction,
        1 + 4 * point.destruction,
        1 + dustiness,
        0.3 + dust,
        0.5 + flow,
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
        1 + point.near_lines,
        1 + 0.3 * point.middle_lines,
        1 + 0.1 * point.far_lines,
        1 + point.middle_lines / (1 + destruction + flow + dustiness),
        _side(_NEAR_LINE, point, speed, spread),
        _side(_MIDDLE_LINE, point, speed, spread),
        0.02 + absorbed / (1 + absorbed),
        1 + absorbed / (1 + depth + dust),
        0.01 + far_covered,
        0.1 + tau / (1 + flow),
        shielding,
        1 + size * dust,
    )
    gates = (
        _gate(-point.velocity / speed, 0.03, 0.25),
        _gate(size * (1 + extinction + flow), 0.005, 0.03),
        _gate(lines, NO_LINES, 0.02),
    )
    # No more than the dust's own push, which is exact for a central source.
    direct = (1 - np.exp(-dust)) * (1 - 0.75 * size) / ((1 + size * dust) * shielding * shielding)
    scattering = tau + size * dust + lines
    has_hot_lines = (lines > NO_LINES) & (point.temperature > 5000)
    is_trapped = (barrier > 2) & (point.velocity < -10 * speed)
    return Features(
        groups, gates, direct, scattering / (1 + scattering), has_hot_lines | is_trapped
    )


def _push(depth: Floats, loss_per_length: Floats, loss_per_scattering: Floats) -> Floats:
    """The square root of the number of scatterings before a photon is lost or leaves."""
    return depth / np.sqrt(1 + depth * (loss_per_length + depth * loss_per_scattering))


def _lines_in_the_way(point: Point, speed: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """About the depth of the H₂ lines for the source's own light, and the far ones' share in it.

    The gas sees that light shifted by its velocity, up to where the wings of Lyα stop it.
    """
    half_sweep = 0.5 * point.velocity * (1 - point.cavity) / (1 + depth)
    centre = point.velocity * point.cavity + half_sweep
    per_width = 1 / np.sqrt(half_sweep**2 + 1.5 * point.source_width**2 + 0.4 * speed**2)

    def covered(velocity: float) -> Floats:
        square = ((centre - velocity) * per_width) ** 2
        return 1 / (1 + square * square**2)

    far: Any = sum(share * covered(velocity) for velocity, share in _FAR_LINES)
    near = point.near_lines * covered(_NEAR_LINE) + point.middle_lines * covered(_MIDDLE_LINE)
    return 0.9 * speed * per_width * (near + point.far_lines * far), far


def _side(velocity: float, point: Point, speed: Floats, spread: Floats) -> Floats:
    """On which side of an H₂ line the nearest gas sees the source: 0.1 if bluer, 2.1 if redder."""
    gap = (point.velocity * point.cavity - velocity) / speed
    return 1.1 + gap / np.sqrt(spread + gap * gap)


def expert_weights(gates: tuple[Floats, ...]) -> Floats:
    """Return the weight of each network, in rows. Gate k is bit k of a network's number."""
    weights = np.ones((1, *np.shape(gates[0])))
    for gate in gates:
        weights = np.concatenate([weights * (1 - gate), weights * gate])
    return weights


def _gate(value: Floats, low: float, high: float) -> Floats:
    rise = np.minimum(np.maximum((value - low) * (1 / (high - low)), 0.0), 1.0)
    return rise * rise * (3 - 2 * rise)

"""What the networks see of a smooth cloud, and what their answer means.

M_F = direct + scale × exp(Σ weight × network(ln groups)). The first two parts are closed forms that
make M_F right without hydrogen. Each of eight networks serves one regime: collapse or not, an
extended source or not, and H₂ lines or not. Near a border their weights blend smoothly.
"""

from typing import NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.line import recoil_parameter, thermal_speed, voigt_parameter
from cloudmodel.table.points import Point


class Features(NamedTuple):
    """The inputs of the networks, and the frame around their output."""

    groups: tuple[Floats, ...]  # positive, and within the range of single precision
    gates: tuple[Floats, Floats, Floats]  # from 0 to 1: collapse, extended source, lines
    direct: Floats
    scale: Floats


def features(point: Point) -> Features:
    """Return a cloud's features. The groups are the ratios that the theory's regimes turn on."""
    tau, dust, cavity, size = point.tau, point.absorption, point.cavity, point.source_size
    speed = thermal_speed(point.temperature)
    a_tau = voigt_parameter(point.temperature) * tau
    flow, width = np.abs(point.velocity) / speed, point.source_width / speed
    offset = flow * cavity
    lines = point.near_lines + point.middle_lines + point.far_lines

    wings = np.cbrt(1 + a_tau)  # about the x at which photons leave a static cloud
    recoil = 0.6 * recoil_parameter(point.temperature) * point.recoil * wings
    recoil = recoil * recoil * recoil
    destruction, dustiness = point.destruction * tau, dust * (2 + wings)
    # The cloud's depth over that which photons reach before something takes them from the line.
    root = np.sqrt(dustiness)
    loss = 1 + destruction + flow + root * np.sqrt(root) + recoil + point.near_lines
    hollow = cavity + size
    inner = hollow / (1.001 - cavity)
    apart = 1 + width * width + offset * offset
    extinction = tau + dust + point.near_lines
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
        1 + offset * offset / (4 + 4 * width * width),
        1 + a_tau / apart,
        1.05 - hollow,
        1 + inner * (3 + extinction),
        0.003 + inner * loss / (1 + 0.003 * inner * loss),
        1 + a_tau / loss,
        1 + 10 * recoil,
        1 + recoil / (1 + flow),
        1 + point.near_lines,
        1 + 0.3 * point.middle_lines,
        1 + 0.1 * point.far_lines,
    )
    gates = (
        _gate(-point.velocity / speed, 0.03, 0.25),
        _gate(size * (1 + extinction + flow), 0.005, 0.03),
        _gate(lines, 0.004, 0.02),
    )
    source = 1 + size * extinction
    direct = (1 - np.exp(-dust)) * (1 - size) / (source * source)
    depth = tau + size * dust + lines
    return Features(groups, gates, direct, depth / (1 + depth))


def expert_weights(gates: tuple[Floats, ...]) -> Floats:
    """Return the weight of each network, in rows. Gate k is bit k of a network's number."""
    weights = np.ones((1, *np.shape(gates[0])))
    for gate in gates:
        weights = np.concatenate([weights * (1 - gate), weights * gate])
    return weights


def _gate(value: Floats, low: float, high: float) -> Floats:
    rise = np.minimum(np.maximum((value - low) * (1 / (high - low)), 0.0), 1.0)
    return rise * rise * (3 - 2 * rise)

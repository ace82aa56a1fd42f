"""What the networks see of the H₂ lines.

M_F dips wherever the flow shifts the source onto a line. Networks could not learn so many dips one
by one, so these are sums over the lines, of what each does to the photons. Frequencies are in
Doppler widths, as the gas sees them, and positive to the red.
"""

from typing import Any, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import thermal_speed, voigt_parameter
from cloudmodel.table.features import direction, ramp, signed
from cloudmodel.table.points import Point

LINE_GROUPS = 16
# The built-in lines, roughly. A test ties them to the atomic data.
NEAR_LINE, MIDDLE_LINE = 13.6, 98.6  # km/s
# km/s; the strength in LTE is in proportion to weight × exp(−energy/T); its factor in thin gas.
FAR_LINES = (
    (-297.5, 0.215, 11000, 0.28),
    (378.3, 0.0045, 0, 1.5),
    (485.5, 0.0265, 150, 1.4),
    (550.2, 0.155, 7380, 0.75),
    (-802.6, 0.094, 4090, 1.45),
    (841.0, 0.013, 460, 1.25),
    (843.2, 0.176, 6460, 0.8),
    (908.9, 0.0127, 150, 1.4),
    (-1318.7, 0.115, 2250, 0.93),
    (1440.9, 0.051, 910, 1.15),
    (1559.8, 0.151, 4120, 0.85),
    (2413.2, 0.040, 910, 1.15),
)


class _Light(NamedTuple):
    """The source's light on its way out."""

    start: Floats  # its frequency at the cavity's wall
    sweep: Floats  # and how far that changes up to the cloud's edge
    variance: Floats
    wings: Floats  # the depth of Lyα at x is this over x²
    dust: Floats


def far_shares(temperature: Floats, excitation: Floats) -> list[Floats]:
    """Return about each far line's share in the depth of them all."""
    coldness, settled = 1 / temperature, np.sqrt(excitation)
    strengths = [
        np.exp(-energy * coldness) * (weight * thin + weight * (1 - thin) * settled)
        for _, weight, energy, thin in FAR_LINES
    ]
    per_total: Any = 1 / sum(strengths)
    return [strength * per_total for strength in strengths]


def line_inputs(point: Point) -> tuple[Floats, ...]:
    """Return the groups that follow those of ``features``, for a cloud with H₂ lines."""
    per_speed, damping = 1 / thermal_speed(point.temperature), voigt_parameter(point.temperature)
    flow, dust, wings = point.velocity * per_speed, point.absorption, 0.56 * damping * point.tau
    start, variance = flow * point.cavity, (point.source_width * per_speed) ** 2
    light, pace = _Light(start, flow - start, variance, wings, dust), np.sqrt(1 + flow * flow)

    velocities = NEAR_LINE, MIDDLE_LINE, *(line[0] for line in FAR_LINES)
    places = [velocity * per_speed for velocity in velocities]
    shares = far_shares(point.temperature, point.excitation)
    depths = [point.near_lines, point.middle_lines, *(point.far_lines * s for s in shares)]
    # The depth of Lyα at each line, and the line's own over all else that a photon meets there.
    rivals = [wings / (1 + x * x) for x in places]
    rivals[:2] = (r + point.tau * np.exp(-x * x) for r, x in zip(rivals[:2], places, strict=False))
    odds = [1.41 * depth / (1 + dust + rival) for depth, rival in zip(depths, rivals, strict=True)]

    unabsorbed: Any = 1.0
    sums: Any = 0.0, 0.0, 0.0, 0.0, 0.0
    for x, depth, rival, own in zip(places, depths, rivals, odds, strict=True):
        unabsorbed = unabsorbed * (1 - _taken_from_the_beam(light, x, depth, rival))
        gap = start - x
        nearness = 1 / np.sqrt(1 + variance + gap * gap)
        loss, side = _loss_by_diffusion(gap * gap + variance, own), gap * nearness
        barrier = own * (1 + np.sqrt(rival * (1 / pace)))
        barrier = nearness * barrier / (1 + barrier)
        terms = loss, loss * side, barrier, barrier * side, depth * nearness * nearness
        sums = [total + term for total, term in zip(sums, terms, strict=True)]
    loss, bluer, barriers, bluer_barriers, line_wings = sums

    # All other ways for a photon to end its scatterings near the source's frequency.
    free_path = 1 / (1 + wings / (6 + start * start + 0.5 * variance))
    other = point.destruction + free_path * (dust + (1 + dust) * free_path)
    other = other + 1.5 * damping * line_wings * free_path / (1 + dust * free_path)
    far_odds = 0.1 * point.far_lines / (1 + dust + rivals[6])  # at −803 km/s, a typical one
    return (
        1 + point.near_lines,
        1 + 0.3 * point.middle_lines,
        1 + 0.1 * point.far_lines,
        1 + point.middle_lines / (pace + point.destruction * point.tau + dust * np.cbrt(8 + wings)),
        *(1e-3 + value / (1 + 1e-3 * value) for value in (odds[0], odds[1], far_odds)),
        0.003 + point.excitation,
        signed(start),
        0.05 + unabsorbed,
        1.05 - unabsorbed,
        1e-7 + loss + bluer,
        1e-7 + loss - bluer,
        1e-12 + loss + other,
        0.01 + loss / (1e-30 + loss + other),
        1e-3 + pace * (barriers - direction(flow) * bluer_barriers),  # those that the flow nears
    )


def _taken_from_the_beam(light: _Light, x: Floats, depth: Floats, rival: Floats) -> Floats:
    """About the share of the source's photons that one line absorbs before they ever scatter."""
    start, sweep, variance, wings, dust = light
    odds = 1.41 * depth / (np.sqrt(1 + 0.64 * sweep * sweep) + dust + rival)
    excess = odds * (1 + 0.5 * odds)
    absorbed = excess / (1 + excess)  # close to 1 − exp(−odds)
    # It takes those in a band, which the sweep and its own saturation widen.
    half = np.sqrt(0.39 + 0.25 * sweep * sweep) + np.sqrt(0.5 * np.log(1 + odds)) * absorbed
    gap, per_edge = start + 0.5 * sweep - x, 0.19 / np.sqrt(0.12 + variance)
    in_band = ramp(0.5 + (gap + half) * per_edge) - ramp(0.5 + (gap - half) * per_edge)
    way = ramp((x - start) * (sweep / (1 + sweep * sweep)))
    before = way * (dust + wings / (variance + np.sqrt(1 + (start * x) ** 2)))
    return absorbed * in_band / (1 + before)


def _loss_by_diffusion(square: Floats, odds: Floats) -> Floats:
    """One over the scatterings that it takes to reach a line, and then to be absorbed there."""
    square = square * square / (1e-9 + square + np.log(1 + odds))  # to its saturated core's edge
    return odds / (odds * (1 + square) + 1 + np.sqrt(square))

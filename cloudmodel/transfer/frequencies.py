"""The bins of frequency. A frequency is in km/s from line centre, positive to the blue."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.kernels import kernel

# At resolution 1: the step in the core and where it ends, in Doppler widths, and the growth beyond.
_CORE_STEP, _CORE_END, _GROWTH = 0.4, 3.6, 0.15
# A refinement has two rows: frequencies, and a factor on the density of bins at each. This one is 1
# everywhere.
NO_REFINEMENT = np.array([[0.0, 1.0], [1.0, 1.0]])


class Feature(NamedTuple):
    """A frequency that needs bins of width `step` within `reach` of it. Beyond, they may grow."""

    centre: float
    step: float
    reach: float
    growth: float = 2 * _GROWTH


def bin_edges(
    features: Sequence[Feature],
    span: tuple[float, float],
    resolution: float,
    refinement: Floats = NO_REFINEMENT,
    is_aligned: bool = False,
) -> Floats:
    """Return edges that cover the span. One bin is centred on 0.

    If `is_aligned`, each bin's width is a whole multiple of the central one's, as the rays need.
    """
    table = np.array(features, float)
    red, blue = (_march(table, refinement, resolution, end, is_aligned) for end in span)
    return np.concatenate([red[::-1], blue])


@kernel
def _march(
    features: Floats, refinement: Floats, resolution: float, end: float, is_aligned: bool
) -> Floats:
    """Return the edges from line centre outward, until a bin's centre is past `end`."""
    sign, central = math.copysign(1.0, end), _width(features, refinement, 0.0) / resolution
    edges = [sign * central / 2]
    while len(edges) < 3 or abs(edges[-1] + edges[-2]) < 2 * abs(end):
        edge = edges[-1]
        for _ in range(4):  # the midpoint rule for d(edge)/d(bin) = width
            middle = edge + sign * _width(features, refinement, edge) / (8 * resolution)
            edge += sign * _width(features, refinement, middle) / (4 * resolution)
        if is_aligned:
            edge = edges[-1] + sign * central * max(int(abs(edge - edges[-1]) / central + 0.1), 1)
        edges.append(edge)
    return np.array(edges)


@kernel
def _width(features: Floats, refinement: Floats, frequency: float) -> float:
    """The widest bin that all the features allow here, at resolution 1."""
    width = math.inf
    for k in range(len(features)):
        centre, step, reach, growth = features[k, 0], features[k, 1], features[k, 2], features[k, 3]
        beyond = abs(frequency - centre) - reach
        width = min(width, step + growth * (beyond + math.sqrt(beyond**2 + 4 * step**2)) / 2)
    k = 0
    while k < refinement.shape[1] - 2 and frequency > refinement[0, k + 1]:
        k += 1
    upper = min(
        max((frequency - refinement[0, k]) / (refinement[0, k + 1] - refinement[0, k]), 0.0), 1.0
    )
    return width / (refinement[1, k] + upper * (refinement[1, k + 1] - refinement[1, k]))


def line_features(medium: Medium) -> list[Feature]:
    """Return the core of Lyα, and the other places at which photons gather."""
    speed = float(thermal_speed(medium.temperature.min()))
    features = [Feature(0, _CORE_STEP * speed, _CORE_END * speed, _GROWTH)]
    if medium.emission is None and medium.radius[0] > 0:  # the source, in the frame of the wall
        offset = -medium.velocity[0]
        features.append(Feature(offset, max(abs(offset) / 20, medium.source_width, speed), 0))
    if medium.recoil and medium.velocity[-1] < 0:
        # In a collapse, the blueshift and the recoil meet in the red wing, and trap photons there.
        temperature = medium.temperature[-1]
        recoil, speed = recoil_parameter(temperature), thermal_speed(temperature)
        wings = voigt_parameter(temperature) * line_centre_cross_section(temperature)
        trap = math.sqrt(
            recoil * wings * medium.hydrogen[-1] * speed / -medium.velocity[-1] / math.sqrt(math.pi)
        )
        if 1 < recoil * trap < 1e6:
            width = math.sqrt(trap / (4 * recoil)) * speed
            features.append(Feature(-trap * speed, width / 2.5, 2.5 * width, _GROWTH))
    return features


def absorber_feature(medium: Medium, line: int) -> Feature:
    """Return the bins that resolve one H₂ line."""
    strength = medium.lines.strength[line]
    temperature = medium.temperature[strength >= 0.03 * strength.max()].min()
    speed, centre = float(thermal_speed(temperature)), -medium.lines.velocity[line]
    return Feature(centre, max(_CORE_STEP * speed, abs(centre) / 300), speed, 3 * _GROWTH)


def widest_span(medium: Medium) -> tuple[float, float]:
    """Return the lowest and highest frequency at which the gas still scatters many photons."""
    speed, temperature = thermal_speed(medium.temperature), medium.temperature
    per_length = (
        voigt_parameter(temperature) * line_centre_cross_section(temperature) * medium.hydrogen
    )
    # At the frequency y the depth is `wings`/(√π y²).
    wings = float(np.trapezoid(per_length * speed**2, medium.radius))
    hottest, fastest = speed.max(), np.abs(medium.velocity).max()
    still = 6 * hottest + 2.5 * np.cbrt(wings * hottest) + 5 * medium.source_width
    flowing = 5 * fastest + 4 * np.cbrt(wings * fastest)
    drift = (recoil_parameter(temperature) * speed).max() if medium.recoil else 0.0
    rises = np.diff(medium.velocity, prepend=0)
    reddens, blues = rises.max() > 0, rises.min() < 0
    red = still + 2 * (drift * wings**2) ** 0.2 + flowing * reddens
    return float(-red), float(still + flowing * blues)

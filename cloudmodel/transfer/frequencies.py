"""The bins of frequency. A frequency is in km/s from line centre, positive to the blue."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.physics.medium import Medium

# At resolution 1: the step in the core and where it ends, in Doppler widths, and the growth beyond.
_CORE_STEP, _CORE_END, _GROWTH = 0.4, 3.6, 0.15
_SAMPLES = np.sinh(np.linspace(-1, 1, 241) * 14)


@dataclass(frozen=True)
class Feature:
    """A place that needs bins of `step`, within `reach` of it, and growing ones beyond."""

    centre: float
    step: float
    reach: float
    growth: float = 2 * _GROWTH

    def steps(self, frequency: Floats) -> Floats:
        """Return the widest bins that it allows."""
        beyond = np.abs(frequency - self.centre) - self.reach
        return self.step + self.growth * (beyond + np.hypot(beyond, 2 * self.step)) / 2


def bin_edges(
    features: Sequence[Feature],
    span: tuple[float, float],
    resolution: float,
    emphasis: Callable[[Floats], Floats] | None = None,
) -> Floats:
    """Return edges that cover the span. One bin is centred on 0."""
    samples = np.unique([f.centre + f.step * _SAMPLES for f in features])
    far = 3 * max(-span[0], span[1])
    samples = np.union1d(samples, far * _SAMPLES / _SAMPLES[-1])
    samples = samples[np.abs(samples) <= far]
    middles = (samples[1:] + samples[:-1]) / 2
    density = np.max([1 / feature.steps(middles) for feature in features], axis=0)
    if emphasis:
        density *= emphasis(middles)
    count = np.append(0, np.cumsum(resolution * density * np.diff(samples)))
    count -= np.interp(0, samples, count)
    first, last = np.interp(span, samples, count)
    return np.interp(np.arange(math.floor(first), math.ceil(last) + 2) - 0.5, count, samples)


def line_features(medium: Medium) -> list[Feature]:
    """Return the core of Lyα, and the other places at which photons gather."""
    speed = float(thermal_speed(medium.temperature.min()))
    features = [Feature(0, _CORE_STEP * speed, _CORE_END * speed, _GROWTH)]
    if medium.emission is None and medium.radius[0] > 0:  # where the source lies, for the gas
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


def spectrum_feature(medium: Medium) -> Feature:
    """Return the frequencies through which the flow sweeps the line's core, and its sharp edges."""
    speed, edge = float(thermal_speed(medium.temperature.min())), medium.velocity[-1]
    return Feature(-edge / 2, max(_CORE_STEP * speed, abs(edge) / 40), abs(edge) / 2 + 4 * speed)


def absorber_feature(medium: Medium, line: int) -> Feature:
    """Return what it takes to resolve one H₂ line."""
    strength = medium.lines.strength[line]
    temperature = medium.temperature[strength >= 0.03 * strength.max()].min()
    speed, centre = float(thermal_speed(temperature)), -medium.lines.velocity[line]
    return Feature(centre, max(_CORE_STEP * speed, abs(centre) / 300), speed, 3 * _GROWTH)


def widest_span(medium: Medium) -> tuple[float, float]:
    """Return frequencies that next to no photon passes while the gas can still scatter it."""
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
    velocity = np.append(0, medium.velocity)
    reddens = (np.diff(velocity) > 0).any() or velocity.max() > 0
    blues = (np.diff(velocity) < 0).any() or velocity.min() < 0
    red = still + 2 * (drift * wings**2) ** 0.2 + flowing * reddens
    return float(-red), float(still + flowing * blues)

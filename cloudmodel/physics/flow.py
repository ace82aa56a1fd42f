"""The velocity as the solver sees it, and whether moments can describe the light in that flow."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.physics.medium import Medium

# Rays are used where the flow turns round, or jumps, by more than this many thermal speeds.
_LEAST_REVERSAL, _LEAST_JUMP = 0.3, 1.0


def prepared(medium: Medium) -> Medium:
    """Return a medium in which photons fare the same, but which is simpler to solve.

    Rows in which nothing emits or absorbs in a line take their velocity and temperature from the
    gas around them, so that their own values cannot change even the grid. Holes get a step at the
    cavity's wall, at which they act.
    """
    if medium.open_fraction > 0 and medium.wall == 0:
        medium = _with_empty_first_row(medium)
    matters = _rows_that_matter(medium)
    if matters.all() or not matters.any():
        return medium
    rows, radius = np.arange(len(matters)), medium.radius
    first, last = rows[matters][[0, -1]]
    below = np.maximum.accumulate(np.where(matters, rows, first))
    above = np.minimum.accumulate(np.where(matters, rows, last)[::-1])[::-1]
    gap = radius[above] - radius[below]
    share = np.divide(radius - radius[below], gap, out=np.zeros(len(rows)), where=gap > 0)
    velocity = medium.velocity[below] + share * (medium.velocity[above] - medium.velocity[below])
    if radius[first] > 0:
        velocity[:first] *= radius[:first] / radius[first]
    return replace(medium, velocity=velocity, temperature=medium.temperature[below])


def needs_rays(medium: Medium) -> bool:
    """Whether the flow turns round or jumps.

    Along a ray of cosine μ, a photon's frequency in the gas drifts at μ² v′ + (1 − μ²) v/r. Where
    v′ and v/r differ in sign, radial and tangential rays drift in opposite directions, and at a
    jump they part at once. The moment equations have only one drift for all directions.
    """
    velocity, speed = medium.velocity, thermal_speed(medium.temperature.min())
    changes = np.diff(velocity, prepend=0)
    reversal = min(changes[changes > 0].sum(), -changes[changes < 0].sum())
    jump = np.abs(changes[1:][medium.radius[1:] == medium.radius[:-1]]).max(initial=0)
    return bool(reversal > _LEAST_REVERSAL * speed or jump > _LEAST_JUMP * speed)


def feature_width(medium: Medium) -> float:
    """Return about the width, in km/s, of the narrowest feature that the gas gives a spectrum.

    That is the thermal speed in thin gas, and a share of the emergent line's offset in thick gas.
    """
    temperature = medium.temperature
    opacity = line_centre_cross_section(temperature) * medium.hydrogen + 1e-300
    tau = np.trapezoid(opacity, medium.radius)
    typical = float(np.trapezoid(opacity * temperature, medium.radius) / tau)
    return float(thermal_speed(typical) * (1 + 0.2 * np.cbrt(voigt_parameter(typical) * tau)))


def _rows_that_matter(medium: Medium) -> NDArray[np.bool_]:
    """The rows that bound a layer with atoms, molecules or emission."""
    has_gas = (medium.hydrogen > 0) | medium.lines.strength.any(axis=0)
    if medium.emission is not None:
        has_gas |= medium.emission > 0
    layers = (has_gas[1:] | has_gas[:-1]) & (medium.radius[1:] > medium.radius[:-1])
    return np.append(layers, False) | np.append(False, layers)


def _with_empty_first_row(medium: Medium) -> Medium:
    def repeated(values: Floats) -> Floats:
        return np.append(values[0], values)

    return replace(
        medium,
        radius=repeated(medium.radius),
        temperature=repeated(medium.temperature),
        velocity=repeated(medium.velocity),
        hydrogen=np.append(0, medium.hydrogen),
        absorption=np.append(0, medium.absorption),
        destruction=np.append(0, medium.destruction),
        lines=replace(medium.lines, strength=np.pad(medium.lines.strength, ((0, 0), (1, 0)))),
        wall=1,
    )

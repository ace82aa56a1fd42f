"""Where a medium needs radial cells: a fine mesh over its rows, with a density of cells.

Cells grow geometrically with the optical depth below each face. Only widths are kept, never
differences of radii, since a cell can be 1e-23 of the radius.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.physics.medium import Medium

# Cells at resolution 1: per e-fold of the depth above and below a face, and across the whole.
_PER_FOLD_IN, _PER_FOLD_OUT, _ACROSS = 3.0, 2.0, 12.0
_FIRST_DEPTH = 0.05  # at line centre, below a face on which photons fall
_MOST_FACES = 6  # further steps are resolved only as far as the cells around them go
_STRONG_STEP = math.log(2)
_MESH_GROWTH = 1.25
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Mesh:
    """Intervals that subdivide the rows of a medium. One across a step has no width."""

    row: NDArray[np.int64]  # each interval lies between this row and the next
    start: Floats  # where it starts, as a share of the way between them
    share: Floats  # and the share that it covers
    cells: Floats  # the cells that it needs at resolution 1

    def at_points(self, values: Floats) -> Floats:
        """Return values given by row at the intervals' ends."""
        return np.append(values[self.row] + self.start * np.diff(values)[self.row], values[-1])


def mesh_of(medium: Medium) -> Mesh:
    """Return the mesh of a medium."""
    absorbers = medium.hydrogen + math.sqrt(2) * medium.lines.strength.sum(axis=0)
    opacity = line_centre_cross_section(medium.temperature) * absorbers + medium.absorption
    widths = np.diff(medium.radius)
    depths = widths * _between(opacity)
    faces = _faces(medium, opacity)
    softening = _softenings(medium, opacity, depths, faces)
    core = _core_radius(medium, depths)
    speed = float(thermal_speed(medium.temperature.min()))

    below, above = _depths_to_faces(depths, faces, softening)
    with np.errstate(over="ignore"):
        lowest = np.minimum(
            below / (depths + _TINY), (medium.radius[:-1] + core) / (widths + _TINY)
        )
        highest = above / (depths + _TINY)
    span = np.ptp(medium.velocity) + speed
    is_long = (widths > widths.sum() / 40) | (np.abs(np.diff(medium.velocity)) > span / 40)
    is_long |= depths > depths.sum() / 40
    row, start, share = _subdivided(lowest, highest, is_long)
    mesh = Mesh(row, start, share, np.zeros(len(row)))

    opacity, width = mesh.at_points(opacity), share * widths[row]
    depth = width * _between(opacity)
    below, above = _depths_to_faces(depth, np.searchsorted(row, faces), softening)
    radius = medium.radius[0] + np.cumsum(width) - width
    velocity = mesh.at_points(medium.velocity)
    folds = np.maximum(np.log1p(depth / below), np.log1p(width / (radius + core)))
    folds = np.maximum(folds, np.abs(np.diff(np.arcsinh(velocity / speed))))
    evenly = np.maximum(width / width.sum(), depth / (depth.sum() + _TINY))
    evenly = np.maximum(evenly, np.abs(np.diff(velocity)) / span / 2)
    # What changes across a step needs no cells within it.
    changes = [medium.temperature, _floored(medium.hydrogen)]
    changes += [] if medium.emission is None else [_floored(medium.emission)]
    change = np.max([np.abs(np.diff(np.log(mesh.at_points(v)))) for v in changes], axis=0)
    change *= width > 0
    change *= min(1.5, 40 / (change.sum() + _TINY))
    needs = _PER_FOLD_IN * folds, _PER_FOLD_OUT * np.log1p(depth / above), _ACROSS * evenly, change
    return Mesh(row, start, share, np.sqrt(np.sum(np.square(needs), axis=0)))


def _between(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _floored(values: Floats) -> Floats:
    return values + 1e-4 * values.max() + _TINY


def _faces(medium: Medium, opacity: Floats) -> NDArray[np.int64]:
    """The rows at which the layers start, and the last row. The strongest steps part the layers."""
    fields = [opacity + 1e-3, medium.temperature]
    fields += [] if medium.emission is None else [_floored(medium.emission)]
    jump = np.abs(np.diff(np.log(fields))).max(axis=0) * (np.diff(medium.radius) == 0)
    strongest = np.argsort(-jump)[:_MOST_FACES]
    steps = strongest[jump[strongest] > _STRONG_STEP] + 1
    return np.unique([0, *steps, len(opacity) - 1])


def _softenings(
    medium: Medium, opacity: Floats, depths: Floats, faces: NDArray[np.int64]
) -> list[tuple[float, float]]:
    """For each layer, the depths from its lower and upper face at which the cells start to grow."""
    totals = np.add.reduceat(depths, faces[:-1])
    softenings = []
    for layer, (first, last) in enumerate(pairwise(faces)):
        total, temperature = totals[layer], medium.temperature
        if first == 0:
            is_lit = medium.emission is None or medium.radius[0] > 0
            lower = _FIRST_DEPTH if is_lit else total
        else:
            is_lit = opacity[first] > 2 * opacity[first - 1]
            is_lit |= abs(math.log(temperature[first] / temperature[first - 1])) > _STRONG_STEP
            lower = _FIRST_DEPTH if is_lit else 0.02 * min(total, totals[layer - 1])
        is_outermost = last == len(opacity) - 1
        if medium.emission is not None and medium.emission[last:].any():  # lit from above
            # A fast flow takes photons out of the line within a thin layer.
            speed = thermal_speed(temperature[last])
            upper = min(_FIRST_DEPTH, total * speed / (speed + 5 * abs(medium.velocity[last])))
            upper += _TINY
        elif is_outermost or opacity[last] < opacity[last - 1] / 2:
            # Photons from far below leave in the wings, where the cloud is (aτ)^⅓ thick.
            upper = 0.01 * total / np.cbrt(1 + voigt_parameter(temperature[last]) * total)
            upper = max(upper, _FIRST_DEPTH)
        else:
            upper = max(0.02 * total, _FIRST_DEPTH)
        softenings.append((max(lower, _FIRST_DEPTH), upper))
    return softenings


def _depths_to_faces(
    depths: Floats, faces: NDArray[np.int64], softenings: list[tuple[float, float]]
) -> tuple[Floats, Floats]:
    """The softened depth between each interval and its layer's lower and upper face."""
    below, above = np.ones(len(depths)), np.ones(len(depths))
    for (first, last), (lower, upper) in zip(pairwise(faces), softenings, strict=True):
        layer = depths[first:last]
        below[first:last] = np.cumsum(np.append(lower, layer[:-1]))
        above[first:last] = np.cumsum(np.append(upper, layer[:0:-1]))[::-1]
    return below, above


def _core_radius(medium: Medium, depths: Floats) -> float:
    """The radius within which the sphere's geometry needs no finer cells."""
    radius = medium.radius
    core = min(0.05, np.interp(_FIRST_DEPTH, np.append(0, np.cumsum(depths)), radius))
    drift = np.abs(medium.velocity - medium.velocity[0]) / thermal_speed(medium.temperature)
    core = min(core, np.interp(0.3, np.maximum.accumulate(drift), radius, right=1))
    if medium.emission is not None:
        emitted = np.cumsum(_between(medium.emission) * np.diff(radius**3))
        core = max(
            core, 0.3 * np.interp(0.01 * emitted[-1], np.append(0, emitted), radius**3) ** (1 / 3)
        )
    return float(core) + _TINY


def _subdivided(
    lowest: Floats, highest: Floats, is_long: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], Floats, Floats]:
    """Split the rows that need it, geometrically from each end, starting at these shares."""
    shares = [np.ones(1)] * len(lowest)
    for row in np.flatnonzero(is_long | (np.minimum(lowest, highest) < 2)):
        shares[row] = np.concatenate([_ladder(lowest[row]), _ladder(highest[row])[::-1]])
    starts = [np.zeros(1) if len(s) == 1 else np.append(0, np.cumsum(s[:-1])) for s in shares]
    rows = np.repeat(np.arange(len(shares)), [len(s) for s in shares])
    return rows, np.concatenate(starts), np.concatenate(shares)


def _ladder(scale: float) -> Floats:
    """Shares that sum to ½, and grow from a part of `scale`."""
    scale = min(max(scale, 1e-30), 0.1)
    steps = math.ceil(math.log1p(0.5 / scale) / math.log(_MESH_GROWTH))
    shares = _MESH_GROWTH ** np.arange(steps)
    return shares / (2 * shares.sum())

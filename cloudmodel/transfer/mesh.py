"""Where a medium needs radial cells: a fine mesh over its rows, with a density of cells.

The medium is divided into layers at its strongest steps, and a layer's two surfaces are its faces.
Light that falls on a face is scattered within a few optical depths. So the cells at a face are that
thin, and they grow geometrically with the depth below it. A cell can be 1e-23 of the radius, so its
width is stored, and is never computed as a difference of radii.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.kernels import kernel

Indices = NDArray[np.int64]

# The number of cells at resolution 1: per e-fold of the optical depth from a layer's inner face,
# the same from its outer face, and spread evenly across the whole medium.
_PER_FOLD_IN, _PER_FOLD_OUT, _ACROSS = 3.0, 2.0, 12.0
# A noisy profile changes from each row to the next. So changes of the gas's state, and changes of
# its velocity, each get at most this many cells in all.
_MOST_FOR_STATE, _MOST_FOR_FLOW = 40.0, 70.0
_FEWEST_NOISY_ROWS = 200
_FIRST_DEPTH = 0.05  # at line centre, below a face on which photons fall
_MOST_FACES = 6  # weaker steps get no cells of their own
_STRONG_STEP = math.log(2)
_MESH_GROWTH = 1.25
_TINY = 1e-300


class Mesh(NamedTuple):
    """Intervals that subdivide the rows of a medium. One across a step has no width."""

    row: Indices  # [interval]: it lies between this row and the next
    start: Floats  # [interval]: where it starts, as a share of the way between those rows
    share: Floats  # [interval]: the share of that way that it covers
    cells: Floats  # [interval]: the cells that it needs at resolution 1
    steps: Indices  # [step]: the intervals between the layers


def mesh_of(medium: Medium) -> Mesh:
    """Return the mesh of a medium."""
    absorbers = medium.hydrogen + math.sqrt(2) * medium.lines.strength.sum(axis=0)
    opacity = line_centre_cross_section(medium.temperature) * absorbers + medium.absorption
    widths = medium.radius[1:] - medium.radius[:-1]
    depths = widths * (opacity[1:] + opacity[:-1]) / 2
    faces = _faces(medium, opacity)
    first_depths = _first_depths(medium, opacity, depths, faces)
    core, speed = _core_radius(medium, depths), float(thermal_speed(medium.temperature.min()))
    flow = _without_noise(medium.velocity / speed, _MOST_FOR_FLOW / _PER_FOLD_IN, True)
    row, start, share = _subdivided(medium.radius, flow, depths, faces, first_depths, core)
    state = [medium.temperature, _floored(medium.hydrogen)]
    state += [] if medium.emission is None else [_floored(medium.emission)]
    state = [np.exp(_without_noise(np.log(field), _MOST_FOR_STATE / 3, False)) for field in state]
    first_intervals = np.searchsorted(row, faces)
    mesh = Mesh(row, start, share, np.zeros(len(row)), first_intervals[1:-1] - 1)
    gas = medium.radius, flow, opacity, np.array(state)
    _count_cells(mesh, *gas, first_intervals, first_depths, core)
    return mesh


def _floored(values: Floats) -> Floats:
    """Gas that is 1e4 times thinner than the densest needs no cells for its own changes."""
    return values + 1e-4 * values.max() + _TINY


@kernel
def _without_noise(values: Floats, most_folds: float, is_speed: bool) -> Floats:
    """Ignore the smallest wiggles, so that the rest add up to at most so many e-folds.

    This is a hysteresis filter: the result stays constant until the values differ from it by more
    than `slack`. So a front keeps its place and most of its height, however noisy the gas is.
    """
    followed, slack = values.copy(), 0.02
    while True:
        folds = 0.0
        for i in range(1, len(values)):
            first, second = followed[i - 1], followed[i]
            folds += abs(math.asinh(second) - math.asinh(first) if is_speed else second - first)
        if folds <= most_folds or len(values) < _FEWEST_NOISY_ROWS:
            return followed
        for i in range(1, len(values)):
            followed[i] = min(max(followed[i - 1], values[i] - slack), values[i] + slack)
        slack *= 1.3


def _faces(medium: Medium, opacity: Floats) -> Indices:
    """The rows at which the layers start, and the last row."""
    last = len(opacity) - 1
    steps = 1 + np.flatnonzero(medium.radius[1:] == medium.radius[:-1])
    if not steps.size:
        return np.array([0, last])
    fields = [opacity + 1e-3, medium.temperature]
    fields += [] if medium.emission is None else [_floored(medium.emission)]
    jump = np.max([np.abs(np.log(field[steps] / field[steps - 1])) for field in fields], axis=0)
    speed = thermal_speed(np.minimum(medium.temperature[steps], medium.temperature[steps - 1]))
    jump = np.maximum(jump, np.abs(medium.velocity[steps] - medium.velocity[steps - 1]) / speed)
    strongest = np.argsort(-jump)[:_MOST_FACES]
    return np.array(
        sorted({0, medium.wall, *steps[strongest[jump[strongest] > _STRONG_STEP]], last})
    )


def _first_depths(medium: Medium, opacity: Floats, depths: Floats, faces: Indices) -> Floats:
    """Return [layer, face]: the depth below its inner and outer face from which cells grow."""
    totals = np.add.reduceat(depths, faces[:-1])
    temperature, velocity = medium.temperature, medium.velocity

    def changes_the_line(row: int) -> bool:
        """Whether photons that cross the step below this row meet another line profile."""
        heating = abs(math.log(temperature[row] / temperature[row - 1]))
        shift = abs(velocity[row] - velocity[row - 1]) / thermal_speed(temperature[row])
        return max(heating, shift) > _STRONG_STEP

    found = []
    for layer, (first, last) in enumerate(pairwise(faces)):
        total, is_outermost = totals[layer], last == len(opacity) - 1
        if first == 0:
            is_lit = medium.emission is None or medium.radius[0] > 0
            inner = _FIRST_DEPTH if is_lit else total
        else:
            is_lit = opacity[first] > 2 * opacity[first - 1] or changes_the_line(first)
            inner = _FIRST_DEPTH if is_lit else 0.02 * min(total, totals[layer - 1])
        if medium.emission is not None and medium.emission[last:].any():  # lit from outside
            # A fast flow takes photons out of the line within a thin layer.
            speed = thermal_speed(temperature[last])
            outer = _TINY + min(_FIRST_DEPTH, total * speed / (speed + 5 * abs(velocity[last])))
        elif is_outermost or opacity[last] < opacity[last - 1] / 2:
            # Photons from far below leave in the wings, where the cloud is (aτ)^⅓ thick.
            outer = 0.01 * total / np.cbrt(1 + voigt_parameter(temperature[last]) * total)
            outer = max(outer, _FIRST_DEPTH)
        else:
            outer = max(0.02 * total, _FIRST_DEPTH)
        jump = abs(velocity[last] - velocity[last - 1])
        if not is_outermost and jump > thermal_speed(temperature[last - 1]):
            # The gas beyond sends photons back into this layer's core.
            outer = min(outer, 10 * _FIRST_DEPTH)
        found.append((max(inner, _FIRST_DEPTH), outer))
    return np.array(found)


def _core_radius(medium: Medium, depths: Floats) -> float:
    """The radius within which the sphere's geometry needs no finer cells."""
    radius = medium.radius
    core = min(0.05, np.interp(_FIRST_DEPTH, np.append(0, depths.cumsum()), radius))
    drift = np.abs(medium.velocity - medium.velocity[0]) / thermal_speed(medium.temperature)
    core = min(core, np.interp(0.3, np.maximum.accumulate(drift), radius, right=1))
    if medium.emission is not None:  # only a small share of the source lies within it
        emitted = np.cumsum((medium.emission[1:] + medium.emission[:-1]) * np.diff(radius**3))
        volume = np.interp(0.01 * emitted[-1], np.append(0, emitted), radius**3)
        core = max(core, 0.3 * volume ** (1 / 3))
    return float(core) + _TINY


@kernel
def _depths_to_faces(depths: Floats, faces: Indices, first_depths: Floats) -> Floats:
    """Return [face, interval]: the depth to the inner and outer face, plus `first_depths`."""
    found = np.ones((2, len(depths)))
    for layer in range(len(faces) - 1):
        below, above = first_depths[layer, 0], first_depths[layer, 1]
        for step in range(faces[layer + 1] - faces[layer]):
            rising, falling = faces[layer] + step, faces[layer + 1] - 1 - step
            found[0, rising], found[1, falling] = below, above
            below, above = below + depths[rising], above + depths[falling]
    return found


@kernel
def _subdivided(
    radius: Floats, flow: Floats, depths: Floats, faces: Indices, first_depths: Floats, core: float
) -> tuple[Indices, Floats, Floats]:
    """Split each row that is too wide for the mesh, in geometric steps from both its ends."""
    to_faces, rows = _depths_to_faces(depths, faces, first_depths), len(depths)
    whole_width, whole_depth = radius[-1] - radius[0], depths.sum()
    whole_flow = flow.max() - flow.min() + 1
    counts = np.zeros((rows, 2), np.int64)  # of the intervals from each end of a row
    total = 0
    for i in range(rows):
        width, depth = radius[i + 1] - radius[i], depths[i] + _TINY
        # The size that an interval should have at each end of the row, as a share of the row.
        inner = min(to_faces[0, i] / depth, (radius[i] + core) / (width + _TINY))
        outer = to_faces[1, i] / depth
        is_long = width > whole_width / 40 or depth > whole_depth / 40
        is_long = is_long or abs(flow[i + 1] - flow[i]) > whole_flow / 40
        if width > 0 and (is_long or min(inner, outer) < 2):
            for end, size in enumerate((inner, outer)):
                folds = math.log1p(0.5 / min(max(size, 1e-30), 0.1))
                counts[i, end] = math.ceil(folds / math.log(_MESH_GROWTH))
        total += max(counts[i, 0] + counts[i, 1], 1)

    row, start, share = np.empty(total, np.int64), np.zeros(total), np.ones(total)
    interval = 0
    for i in range(rows):
        done, rising = 0.0, counts[i, 0]
        for k in range(max(rising + counts[i, 1], 1)):
            row[interval], start[interval] = i, done
            if rising:
                count = rising if k < rising else counts[i, 1]
                power = k if k < rising else rising + count - 1 - k
                half_row = (_MESH_GROWTH ** float(count) - 1) / (_MESH_GROWTH - 1)
                share[interval] = _MESH_GROWTH ** float(power) / (2 * half_row)
            done, interval = done + share[interval], interval + 1
    return row, start, share


@kernel
def _count_cells(
    mesh: Mesh,
    radius: Floats,
    flow: Floats,
    opacity: Floats,
    state: Floats,
    faces: Indices,
    first_depths: Floats,
    core: float,
) -> None:
    """Fill `mesh.cells`. `flow` is v/b, and `state` has a row for each field of the gas."""
    count, whole_flow = len(mesh.row), flow.max() - flow.min() + 1
    width, depth = np.empty(count), np.empty(count)
    for_flow, for_state = np.empty(count), np.zeros(count)
    for k in range(count):
        i, start, share = mesh.row[k], mesh.start[k], mesh.share[k]
        width[k] = share * (radius[i + 1] - radius[i])
        middle = min(start + share / 2, 1.0)
        depth[k] = width[k] * (opacity[i] + middle * (opacity[i + 1] - opacity[i]))
        first, rise = flow[i] + start * (flow[i + 1] - flow[i]), share * (flow[i + 1] - flow[i])
        folds = abs(math.asinh(first + rise) - math.asinh(first))
        for_flow[k] = max(_PER_FOLD_IN * folds, _ACROSS * abs(rise) / whole_flow / 2)
        for field in range(len(state) if width[k] > 0 else 0):  # a step needs no cells within it
            slope = state[field, i + 1] - state[field, i]
            ratio = 1 + share * slope / (state[field, i] + min(start, 1.0) * slope)
            for_state[k] = max(for_state[k], abs(math.log(max(ratio, _TINY))))
    flow_weight = min(1.0, _MOST_FOR_FLOW / (for_flow.sum() + _TINY))
    state_weight = min(1.5, _MOST_FOR_STATE / (for_state.sum() + _TINY))
    to_faces = _depths_to_faces(depth, faces, first_depths)
    inner, whole_width, whole_depth = radius[0], width.sum(), depth.sum() + _TINY
    for k in range(count):
        folds = math.log1p(max(depth[k] / to_faces[0, k], width[k] / (inner + core)))
        inward = max(_PER_FOLD_IN * folds, flow_weight * for_flow[k])
        outward = _PER_FOLD_OUT * math.log1p(depth[k] / to_faces[1, k])
        evenly = _ACROSS * max(width[k] / whole_width, depth[k] / whole_depth)
        changes = state_weight * for_state[k]
        mesh.cells[k] = math.sqrt(inward**2 + outward**2 + evenly**2 + changes**2)
        inner += width[k]

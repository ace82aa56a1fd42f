"""A medium on a staggered radial grid.

    node        0       1       2  3       4      the mean intensity J lives here
                |---+---|---+---|++|---+---|
    half          0   1   2   3  45  6   7        the gas is integrated over each
    segment         0       1    2     3          the flux F lives at the + between its halves

A segment joins two nodes, and consists of two half-cells, which the code calls halves. A node's
finite volume is the two halves beside it. A strong step, here between nodes 2 and 3, is a segment
without width. The gas is integrated over each half, so its column is exact however many rows of a
profile the half holds.
"""

import math
from typing import NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import thermal_speed
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.mesh import Indices, Mesh

_MOST_CELLS = 250  # at resolution 1
_TEMPERATURE_STEP = 0.15  # in ln T: gas between two temperatures of the grid is a mixture of both


class Zones(NamedTuple):
    """The gas in each half. Lengths are in outer radii, and velocities in km/s."""

    place: Floats  # [end of a half], counted in intervals of the mesh
    radius: Floats  # [end of a half]
    width: Floats  # [half]
    area: Floats  # [half]: the mean of r²
    velocity: Floats  # [half, inner or outer end]
    radial_shear: Floats  # [half]: ∫ r² v′ dr, which shifts the frequency along radial rays
    tangential_shear: Floats  # [half]: ∫ r² (v/r) dr, which does so along tangential rays
    absorption: Floats  # [half]: the continuum's radial optical depth
    emission: Floats  # [half]: shares of the gas's own emission; all 0 for a central source
    temperatures: Floats  # [temperature]
    scatterers: Floats  # [half, temperature]: the HI column × (1 − p_d)
    destroyers: Floats  # [half, temperature]: the HI column × p_d
    absorbers: Floats  # [H₂ line, half, temperature]: columns, weighted as in Medium.lines
    # `scatterers` and `destroyers` as the radial light of a central source sees them. They differ
    # only by the microturbulence of ``zones_of``.
    radial_columns: Floats  # [2, half, temperature]
    wall: int  # the segment at which photons from the cavity can find a hole, or −1


class _Pieces(NamedTuple):
    """Each piece lies within one half, and within one interval of the mesh."""

    half: Indices
    row: Indices
    middle: Floats  # as a share of the way from its row to the next
    share: Floats  # of that way


@kernel
def on_nodes(halves: Floats) -> Floats:
    """Sum what the halves beside each node hold. The array has two axes."""
    nodes = np.zeros((len(halves) // 2 + 1, halves.shape[1]))
    for half in range(len(halves)):
        for j in range(halves.shape[1]):
            nodes[(half + 1) // 2, j] += halves[half, j]
    return nodes


def on_segments(halves: Floats) -> Floats:
    """Sum what the two halves of each segment hold."""
    return halves[::2] + halves[1::2]


def summed_on_nodes(halves: Floats) -> Floats:
    """``on_nodes`` for one number in each half."""
    return on_nodes(np.ascontiguousarray(halves)[:, None])[:, 0]


def zones_of(medium: Medium, mesh: Mesh, resolution: float, for_rays: bool = False) -> Zones:
    """Return the medium on a grid with `resolution` times the mesh's cells.

    For rays, each half has the straight line that fits its velocity best, and the motions that this
    line misses broaden the line as heat would (microturbulence).
    """
    place = _places(mesh.cells, mesh.steps, resolution)
    pieces, count = _cut(mesh, place), len(place) - 1
    emission = np.zeros(len(medium.radius)) if medium.emission is None else medium.emission
    fields = medium.radius, medium.velocity, medium.absorption, emission / (emission.max() or 1)
    radius, width, area, velocity, *others = _integrate(pieces, count, *fields)

    temperature = radial_temperature = _at_middles(pieces, medium.temperature)
    given = medium.temperature
    if for_rays:
        velocity, variance = _fitted_velocity(medium, pieces, velocity)
        heat = 2 * variance / thermal_speed(1.0) ** 2
        heat[heat < 0.003 * temperature] = 0
        # The motions are radial, so a ray sees μ² times their variance. For diffusing light, the
        # mean of μ² weighted by the flux is N/H = 3/5.
        temperature, radial_temperature = temperature + 0.6 * heat, temperature + heat
        given = np.concatenate([given, temperature[heat > 0], radial_temperature[heat > 0]])
    temperatures = _temperature_grid(given)
    gas = pieces, count, medium.radius, medium.hydrogen, medium.destruction
    lines, log_grid = medium.lines.strength, np.log(temperatures)
    columns = radial = _columns(*gas, lines, temperature, log_grid)
    if for_rays:
        radial = _columns(*gas, lines[:0], radial_temperature, log_grid)

    wall = -1
    if medium.open_fraction > 0:
        wall = int(np.searchsorted(place, np.searchsorted(mesh.row, medium.wall) - 1)) // 2
    by_temperature = temperatures, columns[0], columns[1], columns[2:], radial[:2]
    return Zones(place, radius, width, area, velocity, *others, *by_temperature, wall)  # type: ignore[call-arg]


@kernel
def _places(cells: Floats, steps: Indices, resolution: float) -> Floats:
    """Return the halves' ends, evenly spread over the cells needed, with nodes at each step."""
    scale = resolution * min(1.0, _MOST_CELLS / cells.sum())
    place = np.zeros(2 * int(scale * cells.sum() + 2 * len(steps) + 2) + 1)
    first = end = 0
    for part in range(2 * len(steps) + 1):  # layers and steps take turns
        last = len(cells) if part == 2 * len(steps) else steps[part // 2] + part % 2
        if last == first:
            continue
        needed = cells[first:last].sum()
        halves, k, passed = 2 * max(math.ceil(scale * needed), 1), first, 0.0
        for half in range(1, halves):
            wanted = needed * half / halves
            while k < last - 1 and passed + cells[k] < wanted:
                k, passed = k + 1, passed + cells[k]
            place[end + half] = k + ((wanted - passed) / cells[k] if needed > 0 else 0.5)
        first, end = last, end + halves
        place[end] = last
    return place[: end + 1]


@kernel
def _cut(mesh: Mesh, place: Floats) -> _Pieces:
    most = len(mesh.row) + len(place)
    half, row = np.empty(most, np.int64), np.empty(most, np.int64)
    middle, share = np.empty(most), np.empty(most)
    count = 0
    for h in range(len(place) - 1):
        low = place[h]
        while low < place[h + 1]:
            k = int(low)
            high = min(k + 1.0, place[h + 1])
            half[count], row[count], share[count] = h, mesh.row[k], (high - low) * mesh.share[k]
            middle[count] = min(mesh.start[k] + (low - k) * mesh.share[k] + share[count] / 2, 1.0)
            low, count = high, count + 1
    return _Pieces(half[:count], row[:count], middle[:count], share[:count])


@kernel
def _at_middles(pieces: _Pieces, values: Floats) -> Floats:
    found = np.empty(len(pieces.row))
    for p in range(len(found)):
        i = pieces.row[p]
        found[p] = values[i] + pieces.middle[p] * (values[i + 1] - values[i])
    return found


@kernel
def _integrate(
    pieces: _Pieces, count: int, radii: Floats, flow: Floats, opacity: Floats, emissivity: Floats
) -> tuple[Floats, ...]:
    """Return the fields of Zones from `radius` to `emission`."""
    radius, velocity = np.full(count + 1, radii[0]), np.zeros((count, 2))
    width, area, radial, tangential, absorption, emission = np.zeros((6, count))
    opacity, emissivity = _at_middles(pieces, opacity), _at_middles(pieces, emissivity)
    inner, speed, p = radii[0], flow[0], 0
    for h in range(count):
        velocity[h, 0] = speed
        while p < len(pieces.row) and pieces.half[p] == h:
            i = pieces.row[p]
            step = pieces.share[p] * (radii[i + 1] - radii[i])
            rise = pieces.share[p] * (flow[i + 1] - flow[i])
            r = inner + step / 2
            r2 = r * r + step * step / 12
            width[h] += step
            radial[h] += r2 * rise
            tangential[h] += ((speed + rise / 2) * r + rise * step / 12) * step
            absorption[h] += opacity[p] * step
            emission[h] += emissivity[p] * r2 * step
            inner, speed, p = inner + step, speed + rise, p + 1
        radius[h + 1], velocity[h, 1] = radius[h] + width[h], speed
        area[h] = radius[h] * radius[h + 1] + width[h] ** 2 / 3
    emitted = emission.sum()
    for h in range(count if emitted > 0 else 0):
        emission[h] /= emitted
    return radius, width, area, velocity, radial, tangential, absorption, emission


def _fitted_velocity(medium: Medium, pieces: _Pieces, ends: Floats) -> tuple[Floats, Floats]:
    """Fit a straight line to v against the column in each half.

    Return the line's values at the half's ends, and for each piece the variance about the line.
    """

    def summed(values: Floats) -> Floats:
        return np.asarray(np.bincount(pieces.half, values, len(ends)), float)

    absorbers = medium.hydrogen + medium.lines.strength.sum(axis=0)
    column = _at_middles(pieces, absorbers) * pieces.share * np.diff(medium.radius)[pieces.row]
    has_gas = summed(column) > 0
    weight = column / np.where(has_gas, summed(column), 1)[pieces.half]
    # `way` is a piece's place in its half's column, from −½ to ½. The weights of each half with gas
    # add up to 1, so subtracting the count of such halves restarts the running sum.
    way = weight.cumsum() - weight / 2 - (has_gas.cumsum() - 0.5)[pieces.half]
    velocity = _at_middles(pieces, medium.velocity)
    rise = pieces.share * np.diff(medium.velocity)[pieces.row]
    mean = summed(weight * velocity)
    slope = 12 * summed(weight * (velocity * way + rise * weight / 12))
    offset = velocity - mean[pieces.half]
    variance = summed(weight * (offset**2 + rise**2 / 12)) - slope**2 / 12
    fitted = mean[:, None] + slope[:, None] * [-0.5, 0.5]
    return np.where(has_gas[:, None], fitted, ends), np.maximum(variance, 0)[pieces.half]


def _temperature_grid(given: Floats) -> Floats:
    """The temperatures themselves if they are few, and otherwise even steps across their range."""
    low, high = given.min(), given.max()
    if low == high:
        return given[:1].copy()
    distinct, steps = np.unique(given), math.ceil(math.log(high / low) / _TEMPERATURE_STEP)
    return distinct if len(distinct) <= steps + 1 else np.geomspace(low, high, steps + 1)


@kernel
def _columns(
    pieces: _Pieces,
    count: int,
    radii: Floats,
    hydrogen: Floats,
    destruction: Floats,
    lines: Floats,
    temperature: Floats,
    log_grid: Floats,
) -> Floats:
    """Return [scatterers, destroyers, then each H₂ line; half; temperature]."""
    columns = np.zeros((2 + len(lines), count, len(log_grid)))
    hydrogen, destruction = _at_middles(pieces, hydrogen), _at_middles(pieces, destruction)
    low = 0
    for p in range(len(pieces.row)):
        i, h, log_temperature = pieces.row[p], pieces.half[p], math.log(temperature[p])
        while low < len(log_grid) - 2 and log_temperature > log_grid[low + 1]:
            low += 1
        while low > 0 and log_temperature < log_grid[low]:
            low -= 1
        high = min(low + 1, len(log_grid) - 1)
        upper = (log_temperature - log_grid[low]) / (log_grid[high] - log_grid[low] + 1e-300)
        upper = min(max(upper, 0.0), 1.0)  # rounding can put it just outside
        step = pieces.share[p] * (radii[i + 1] - radii[i])
        for kind in range(len(columns)):
            if kind < 2:
                density = hydrogen[p] * (destruction[p] if kind else 1 - destruction[p])
            else:
                line = lines[kind - 2]
                density = line[i] + pieces.middle[p] * (line[i + 1] - line[i])
            columns[kind, h, low] += (1 - upper) * density * step
            columns[kind, h, high] += upper * density * step
    return columns

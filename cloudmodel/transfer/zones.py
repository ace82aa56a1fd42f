"""A medium on a radial grid.

The mean intensity lives on nodes, and the flux on the segments between them. Each segment is two
halves, and each node owns the halves beside it. Every quantity is integrated over the halves, so no
gas and no photon is lost, however many rows they hold.
"""

import math
from dataclasses import dataclass

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.mesh import Mesh

_MOST_CELLS = 250  # at resolution 1
_TEMPERATURE_STEP = 0.15  # in ln T: gas between two steps is a mixture of both


@dataclass(frozen=True, eq=False)
class Zones:
    """The halves of the segments. Columns have one entry for each of `temperatures`."""

    place: Floats  # of the halves' ends, in intervals of the mesh
    radius: Floats  # at the halves' ends
    velocity: Floats  # at the halves' ends, km/s
    width: Floats
    area: Floats  # the mean of r²
    temperatures: Floats
    scatterers: Floats  # HI column × (1 − p_d)
    destroyers: Floats  # HI column × p_d
    absorbers: Floats  # the column of each H₂ line, as in Medium.lines
    absorption: Floats  # the continuum's optical depth
    emission: Floats  # shares of the gas's own emission; all 0 for a central source
    stretch: Floats  # ∫ r² dv
    spread: Floats  # ∫ r v dr


def on_nodes(halves: Floats) -> Floats:
    """Sum what the halves beside each node hold."""
    nodes = np.zeros((len(halves) // 2 + 1, *halves.shape[1:]))
    nodes[:-1] += halves[::2]
    nodes[1:] += halves[1::2]
    return nodes


def on_segments(halves: Floats) -> Floats:
    """Sum what the two halves of each segment hold."""
    return halves[::2] + halves[1::2]


def zones_of(medium: Medium, mesh: Mesh, resolution: float) -> Zones:
    """Return the medium on a grid with `resolution` times the mesh's cells."""
    needed, points = np.append(0, np.cumsum(mesh.cells)), np.arange(len(mesh.cells) + 1.0)
    count = 2 * math.ceil(resolution * min(needed[-1], _MOST_CELLS))
    place = np.interp(np.linspace(0, needed[-1], count + 1), needed, points)
    place[[0, -1]] = points[[0, -1]]

    # Pieces lie within one half and within one interval of the mesh.
    cuts = np.union1d(place, points)
    interval, half = cuts[:-1].astype(int), np.searchsorted(place, cuts[:-1], "right") - 1
    row, share = mesh.row[interval], np.diff(cuts) * mesh.share[interval]
    middle = mesh.start[interval] + (cuts[:-1] - interval) * mesh.share[interval] + share / 2

    def within(values: Floats) -> Floats:
        return values[row] + np.minimum(middle, 1) * np.diff(values)[row]

    def summed(values: Floats) -> Floats:
        return np.bincount(half, values, count).astype(float)

    width, rise = share * np.diff(medium.radius)[row], share * np.diff(medium.velocity)[row]
    radius = medium.radius[0] + np.cumsum(width) - width / 2
    area = radius**2 + width**2 / 12
    temperatures, rung, upper = _ladder(medium.temperature, within(medium.temperature))

    def by_temperature(columns: Floats) -> Floats:
        index, size = half * len(temperatures) + rung, count * len(temperatures)
        sums = np.zeros(size + 1)
        sums += np.bincount(index, columns * (1 - upper), size + 1)
        sums += np.bincount(index + 1, columns * upper, size + 1)
        return sums[:size].reshape(count, -1)

    hydrogen, destruction = within(medium.hydrogen) * width, within(medium.destruction)
    absorbers = [by_temperature(within(line) * width) for line in medium.lines.strength]
    emission = np.zeros(count)
    if medium.emission is not None:
        emission = summed(within(medium.emission / medium.emission.max()) * area * width)
        emission /= emission.sum()
    widths = summed(width)
    ends = medium.radius[0] + np.append(0, np.cumsum(widths))
    return Zones(
        place=place,
        radius=ends,
        velocity=medium.velocity[0] + np.append(0, np.cumsum(summed(rise))),
        width=widths,
        area=ends[:-1] * ends[1:] + widths**2 / 3,
        temperatures=temperatures,
        scatterers=by_temperature(hydrogen * (1 - destruction)),
        destroyers=by_temperature(hydrogen * destruction),
        absorbers=np.reshape(absorbers, (len(absorbers), count, len(temperatures))),
        absorption=summed(within(medium.absorption) * width),
        emission=emission,
        stretch=summed(area * rise),
        spread=summed((within(medium.velocity) * radius + rise * width / 12) * width),
    )


def _ladder(given: Floats, wanted: Floats) -> tuple[Floats, Floats, Floats]:
    """A few temperatures, and for each wanted one the rung below and its share of that above."""
    rungs = np.unique(given)
    steps = math.ceil(math.log(rungs[-1] / rungs[0]) / _TEMPERATURE_STEP)
    if len(rungs) > steps + 1:
        rungs = np.geomspace(rungs[0], rungs[-1], steps + 1)
    position = np.interp(np.log(wanted), np.log(rungs), np.arange(len(rungs)))
    rung = position.astype(int)
    return rungs, rung, position - rung

"""Transfer along straight rays in the frame of the centre, where a photon keeps its frequency.

This method of long characteristics holds for any flow, and crosses a vacuum exactly. Three choices
keep it accurate in optically thick gas too:

- A ray stands for a tube, which is a range of impact parameters: from the middle of one segment to
  that of the next, or one ring of the cavity. Its path lengths are means over that range, so the
  tubes fill the volume of each half-cell exactly.
- The source function is linear in optical depth between nodes, and a pass returns the net number of
  photons that each half-cell absorbs. So photons are conserved, and thick gas has the flux of the
  diffusion limit.
- The frequency cells have equal widths, and the gas's Doppler shift v μ is rounded to whole cells.
  A ray's cells then coincide with the gas's, so that no interpolation smears the spectrum.
"""

import math
from typing import NamedTuple

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.mesh import Indices
from cloudmodel.transfer.remap import flat, shift_matrices
from cloudmodel.transfer.zones import Zones, on_nodes

_THINNEST_TUBE = 1e-4  # of its sphere's cross-section. Thinner tubes are left out
# Cells of frequency are finer than the bins of the line's core if cells × tubes × halves stays
# below the first number, and coarser if there would be more cells than the second.
_AFFORDABLE, _MOST_CELLS = 3e7, 3200
# Where a node's optical depth is below about this, its source function is taken as constant.
_THIN = 0.1
_GOLDEN = (math.sqrt(5) - 1) / 2


class Tubes(NamedTuple):
    """The rays, from the most central outward."""

    weight: Floats  # [tube]: Δp²/4, which turns an intensity into a number of photons
    first: Indices  # [tube]: the innermost half that it reaches
    length: Floats  # [tube, half]
    cosine: Floats  # [tube, end of a half]


class Overlap(NamedTuple):
    """A sparse matrix between bins and cells of frequency."""

    bin: Indices
    cell: Indices
    weight: Floats


class Traced(NamedTuple):
    """What one pass of the rays finds. Photons are counted in units of the source's."""

    gain: Floats  # [half, bin]: the photons absorbed, less those emitted
    push: Floats  # [half, bin]: the same, each times its μ
    time: Floats  # [half]
    inmost: Floats  # [tube]: the photons at its closest approach to the centre
    emergent: Floats  # [tube, cell]
    through_holes: Floats  # [tube, cell]


class Rays:
    """The tubes and the cells of frequency for one grid."""

    def __init__(self, grid: Grid, cavity_tubes: int) -> None:
        self.grid, zones, edges = grid, grid.zones, grid.edges
        self.tubes = _tubes(zones.radius, zones.width, cavity_tubes if zones.radius[0] > 0 else 0)
        fastest, core = np.abs(zones.velocity).max(), grid.widths[grid.core]
        across = (edges[-1] - edges[0] + 2 * fastest) / core
        self.step = core / _cells_per_core_bin(across, self.tubes.length.size)
        # The rays' cells reach one Doppler shift beyond the bins, and the gas's cells two.
        self._margin = margin = math.ceil(fastest / self.step) + 1
        first, last = math.floor(edges[0] / self.step), math.ceil(edges[-1] / self.step)
        gas_edges = (np.arange(first - 2 * margin, last + 2 * margin + 2) - 0.5) * self.step
        self.edges = gas_edges[margin:-margin]
        # The share of each cell that lies in each bin, and of each bin's photons in each cell.
        self._opacity = _overlap(_rebinning(gas_edges, flat(len(gas_edges) - 1), edges).T)
        self._spread = _overlap(_rebinning(edges, grid.parabolas, gas_edges))

        # A tiny depth is added, so that gas which emits but does not absorb has a source function.
        self.depth = grid.depth + 1e-12 * zones.width[:, None] / zones.width.sum()
        self.node_depth = on_nodes(self.depth)
        self.node_absorbers = on_nodes(self.depth * zones.area[:, None]) + 1e-300
        self.segment_depth = self.depth[::2] + self.depth[1::2] + 1e-300

    def trace(self, emitted: Floats, flux_emitted: Floats, sign: int = 0) -> Traced:
        """Follow the photons that each node emits, with the net flux that each segment gives them.

        A `sign` of 1 or −1 follows only the part of the source function that has that sign.
        """
        zones, source = self.grid.zones, emitted / self.node_absorbers
        thick = self.node_depth**2 / (self.node_depth**2 + _THIN**2)
        rise = thick[1:] * thick[:-1] * (source[1:] - source[:-1]) / self.segment_depth
        ends = np.empty((3, *self.depth.shape))  # at each half's two ends, and the part ∝ μ
        ends[0, ::2], ends[1, ::2] = source[:-1], source[:-1] + rise * self.depth[::2]
        ends[0, 1::2], ends[1, 1::2] = source[1:] - rise * self.depth[1::2], source[1:]
        area = np.maximum(zones.radius[1::2, None], 1e-100) ** 2
        ends[2, ::2] = ends[2, 1::2] = 3 * flux_emitted / (area * self.segment_depth)
        cells = len(self.edges) - 1, self._margin, self.step, self._opacity, self._spread
        holes = self.grid.medium.open_fraction
        return _trace(self.tubes, zones, holes, *cells, self.depth, ends, sign)


def _cells_per_core_bin(core_bins: float, crossings: int) -> float:
    """Return an odd number or its inverse, so that the edges of cells and bins coincide."""
    for cells in (5, 3):
        if cells * core_bins < min(_AFFORDABLE / crossings, _MOST_CELLS):
            return cells
    return 1 / (2 * math.ceil((core_bins / _MOST_CELLS - 1) / 2) + 1)


def _rebinning(edges: Floats, shape: Floats, targets: Floats) -> Floats:
    return shift_matrices(edges, shape, targets, np.zeros(1), np.ones((1, 1, len(shape))))[0]


def _overlap(matrix: Floats) -> Overlap:
    bins, cells = np.nonzero(np.abs(matrix) > 1e-12)  # less is the rounding of a shared edge
    return Overlap(bins.copy(), cells.copy(), matrix[bins, cells])


@kernel
def _tubes(radius: Floats, width: Floats, through_cavity: int) -> Tubes:
    halves = len(width)
    most = through_cavity + halves // 2 + 1
    weight, first = np.empty(most), np.empty(most, np.int64)
    length, cosine = np.zeros((most, halves)), np.zeros((most, halves + 1))
    count = 0
    for candidate in range(most):
        # A tube lies between the impact parameters p and q. We follow a² = r² − p² and b² = r² − q²
        # outward by adding widths, since differences of radii would lose the thinnest halves.
        start = closed = 0  # the ends of halves from which a and b are real
        a2 = b2 = 0.0
        if candidate < through_cavity:  # the rings crowd near the wall, as in `closure`
            a2 = radius[0] ** 2 * (1 - candidate / through_cavity) ** 3
            b2 = radius[0] ** 2 * (1 - (candidate + 1) / through_cavity) ** 3
        else:
            node = candidate - through_cavity
            start, closed = max(2 * node - 1, 0), min(2 * node + 1, halves)
        section = a2 - b2
        for half in range(start, closed):
            section += width[half] * (radius[half] + radius[half + 1])
        if candidate >= through_cavity and section <= _THINNEST_TUBE * radius[closed] ** 2:
            continue
        chord = 2 / 3 * (a2**1.5 - b2**1.5) / section  # the mean of (r² − impact²)^½
        cosine[count, start] = chord / radius[start] if chord > 0 else 0.0
        for half in range(start, halves):
            added = width[half] * (radius[half] + radius[half + 1])
            if b2 > 1e4 * section:  # the tube has become a line, and the difference would cancel
                middle = (a2 + b2) / 2
                length[count, half] = added / (math.sqrt(middle) + math.sqrt(middle + added))
            else:
                volume = _cube_gain(a2, added) - _cube_gain(b2, added) * (half >= closed)
                length[count, half] = 2 / 3 * volume / section
            a2, b2 = a2 + added, b2 + added * (half >= closed)
            chord += length[count, half]
            cosine[count, half + 1] = chord / radius[half + 1] if chord > 0 else 0.0
        weight[count], first[count], count = section / 4, start, count + 1
    return Tubes(weight[:count], first[:count], length[:count], cosine[:count])


@kernel
def _cube_gain(square: float, added: float) -> float:
    """Return (square + added)^1.5 − square^1.5, without cancellation."""
    low, high = math.sqrt(square), math.sqrt(square + added)
    return added * (low * low + low * high + high * high) / (low + high) if added > 0 else 0.0


@kernel
def _trace(
    tubes: Tubes,
    zones: Zones,
    open_fraction: float,
    cells: int,
    margin: int,
    step: float,
    opacity: Overlap,
    spread: Overlap,
    depth: Floats,
    ends: Floats,
    sign: int,
) -> Traced:
    count, (halves, bins) = len(tubes.weight), depth.shape
    gain, push, time = np.zeros((halves, bins)), np.zeros((halves, bins)), np.zeros(halves)
    light, through_holes = np.zeros((count, cells)), np.zeros((count, cells))
    carried, inmost = np.zeros(count), np.zeros(count)  # `light`, summed over the cells
    # One half on the gas's cells: its depth, the three rows of `ends`, its gain and its push.
    gas = np.empty((6, cells + 2 * margin))
    last, last_way = halves, -1  # the half with a width that the rays crossed last
    for visit in range(2 * halves):
        way, half = (-1, halves - 1 - visit) if visit < halves else (1, visit - halves)
        if way == 1 and half == 2 * zones.wall + 1:
            for t in range(count):
                for k in range(cells if tubes.first[t] < half else 0):
                    through_holes[t, k] = open_fraction * light[t, k]
                    light[t, k] -= through_holes[t, k]
                carried[t] *= 1 - open_fraction * (tubes.first[t] < half)
        if zones.width[half] > 0:
            # A photon can cross a step or the cavity thousands of times, and the rounding of its
            # Doppler shift would add up. So the rounding is undone at each such crossing.
            is_jump = last < halves and half != last + way
            for t in range(count):
                if is_jump and tubes.first[t] <= min(half, last):
                    left = last_way * _rounding(tubes, t, zones, step, last, (last_way + 1) // 2)
                    entered = way * _rounding(tubes, t, zones, step, half, (1 - way) // 2)
                    _slide(light[t], left - entered)
            last, last_way = half, way
            _fill_cells(gas, opacity, spread, depth[half], ends, half, sign)
            for t in range(count):
                if tubes.first[t] <= half:
                    crossing = _cross(tubes, t, zones, half, way, step, gas, light[t], carried[t])
                    carried[t], time[half] = crossing[0], time[half] + crossing[1]
            for n in range(len(opacity.bin)):  # each bin absorbs its share of a cell's opacity
                j, k = opacity.bin[n], opacity.cell[n]
                share = opacity.weight[n] * depth[half, j] / gas[0, k]
                gain[half, j] += share * gas[4, k]
                push[half, j] += share * gas[5, k]
        for t in range(count if visit == halves - 1 else 0):
            inmost[t] = tubes.weight[t] * carried[t]
    for t in range(count):
        for k in range(cells):
            light[t, k] *= tubes.weight[t]
            through_holes[t, k] *= tubes.weight[t]
    return Traced(gain, push, time, inmost, light, through_holes)


@kernel
def _fill_cells(
    gas: Floats,
    opacity: Overlap,
    spread: Overlap,
    depth: Floats,
    ends: Floats,
    half: int,
    sign: int,
) -> None:
    for row in range(len(gas)):
        for k in range(gas.shape[1]):
            gas[row, k] = 0.0
    for n in range(len(opacity.bin)):
        gas[0, opacity.cell[n]] += opacity.weight[n] * depth[opacity.bin[n]]
    for n in range(len(spread.bin)):
        for row in range(3):
            gas[1 + row, spread.cell[n]] += spread.weight[n] * ends[row, half, spread.bin[n]]
    for k in range(gas.shape[1] if sign else 0):
        gas[1, k], gas[2, k] = max(sign * gas[1, k], 0.0), max(sign * gas[2, k], 0.0)
        least = min(gas[1, k], gas[2, k])  # the part ∝ μ must not change that sign
        gas[3, k] = min(max(sign * gas[3, k], -least), least)


@kernel
def _doppler(tubes: Tubes, t: int, zones: Zones, step: float, half: int, end: int) -> float:
    """Return v μ in cells at one end of a half, such that rounding it down gives the shift in use.

    Each tube rounds at its own offset, so that the roundings cancel in the sum over the tubes.
    """
    return zones.velocity[half, end] * tubes.cosine[t, half + end] / step + (0.5 + t * _GOLDEN) % 1


@kernel
def _rounding(tubes: Tubes, t: int, zones: Zones, step: float, half: int, end: int) -> float:
    """Return the true v μ less the one in use, in cells."""
    true = zones.velocity[half, end] * tubes.cosine[t, half + end] / step
    return true - math.floor(_doppler(tubes, t, zones, step, half, end))


@kernel
def _slide(light: Floats, cells: float) -> None:
    """Shift light to the blue by this many cells. The outermost cells keep what reaches them."""
    direction = 1 if cells > 0 else -1
    for whole in range(math.ceil(abs(cells))):
        share, k = min(abs(cells) - whole, 1.0), len(light) - 2 if cells > 0 else 1
        for _ in range(len(light) - 1):
            light[k + direction] += share * light[k]
            light[k] *= 1 - share
            k -= direction


@kernel
def _cross(
    tubes: Tubes,
    t: int,
    zones: Zones,
    half: int,
    way: int,
    step: float,
    gas: Floats,
    light: Floats,
    carried: float,
) -> tuple[float, float]:
    """Take a tube across a half, in pieces within which the rounded Doppler shift is constant.

    Return the light that it then carries, and the time that its photons spent.
    """
    inner, outer = (
        _doppler(tubes, t, zones, step, half, 0),
        _doppler(tubes, t, zones, step, half, 1),
    )
    start, end = (inner, outer) if way == 1 else (outer, inner)
    mu = way * (tubes.cosine[t, half] + tubes.cosine[t, half + 1]) / 2
    slant, margin = tubes.length[t, half] / zones.width[half], (gas.shape[1] - len(light)) // 2
    shift, last, direction = math.floor(start), math.floor(end), 1 if end > start else -1
    done = time = 0.0
    while True:
        reached = 1.0 if shift == last else (shift + (direction > 0) - start) / (end - start)
        ways = (done, reached) if way == 1 else (1 - done, 1 - reached)
        first = margin - way * shift
        lost = _transfer(light, gas, first, slant * (reached - done), *ways, mu, tubes.weight[t])
        time += (carried - lost / 2) * (reached - done)
        carried, done = carried - lost, reached
        if shift == last:
            return carried, time * tubes.weight[t] * tubes.length[t, half]
        shift += direction


@compiled(error_model="numpy", fastmath={"contract", "reassoc"}, _nrt=False)
def _transfer(
    light: Floats,
    gas: Floats,
    first: int,
    slant: float,
    start: float,
    end: float,
    mu: float,
    weight: float,
) -> float:
    """Solve the transfer equation from one share of the way through a half to another.

    1/(1 + τ + τ²/2 + τ³/6) stands for e^−τ, which keeps the loop free of function calls. Return the
    intensity that was lost.
    """
    depth, inner, outer, dipole = gas[0, first:], gas[1, first:], gas[2, first:], gas[3, first:]
    gain, push, total = gas[4, first:], gas[5, first:], 0.0
    for k in range(len(light)):
        tau, rise = slant * depth[k], outer[k] - inner[k]
        source = inner[k] + start * rise + mu * dipole[k]
        absorbed = (light[k] - source) * (1 + tau * (0.5 + tau * (1 / 6)))
        added = (end - start) * rise * (0.5 + tau * (1 / 3 + tau * (1 / 6)))
        lost = tau * (absorbed - added) / (1 + tau * (1 + tau * (0.5 + tau * (1 / 6))))
        light[k] -= lost
        gain[k] += weight * lost
        push[k] += weight * mu * lost
        total += lost
    return total

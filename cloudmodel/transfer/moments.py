"""The first two moment equations, in the frame of the gas (Mihalas, Kunasz & Hummer 1976).

With y the frequency in km/s, χ the opacity, f = K/J and g = N/H, the scattered light obeys

    r⁻² ∂(r²H)/∂r − ∂/∂y {[f v′ + (1 − f) v/r] J} = source − losses + redistribution of J
    ∂(fJ)/∂r + (3f − 1) J/r − ∂/∂y {[g v′ + (1 − g) v/r] H} = −χH + redistribution of H.

The first is integrated over each node, and the second over each segment. J and F = r²H count the
photons of a bin, in units of the source's, and the force is ∫ χF dr.
"""

import math

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.closure import Closure, Directions
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.linear import accumulate, factorise, solve_many
from cloudmodel.transfer.radiation import Radiation, time_in_holes
from cloudmodel.transfer.remap import edge_stencils, shift_matrices
from cloudmodel.transfer.sweep import Eliminated, Nodes, Segments, eliminate, substitute
from cloudmodel.transfer.zones import Zones

# If the whole wall is holes, no light comes back to it, and its equation would divide by 0.
_LEAST_COVERING = 1e-6


class MomentEquations:
    """The equations on one grid, given the light's dependence on angle."""

    def __init__(self, grid: Grid, closure: Closure) -> None:
        self.grid, self.closure = grid, closure
        zones, bins = grid.zones, len(grid.centres)
        # These give the flux into the cavity, and the net flux, from the first node's J.
        self._entering = cavity = np.zeros((bins, bins))
        if zones.radius[0] > 0:
            pressure = zones.radius[0] ** 2 * closure.k_over_j[0]
            self._entering, cavity = _cavity(
                grid.edges, grid.parabolas, zones.velocity[0, 0], pressure, closure.into_cavity
            )
        self._holes = min(grid.medium.open_fraction, 1 - _LEAST_COVERING)
        rates = grid.photon_rates, grid.recoil_drift
        nodes = _nodes(zones, closure, *rates, grid.loss, cavity, self._holes)
        segments = _segments(zones, closure, grid.flux_rates, grid.depth, self._holes)
        curvature = _curvature(zones.area @ grid.line_depth * grid.widths, nodes.drift)
        stencils = edge_stencils(grid.edges, grid.parabolas, curvature)
        self.eliminated: Eliminated = eliminate(nodes, segments, stencils, grid.core)

    def solve(self, source: Floats, total: Floats, flux_source: Floats) -> tuple[Floats, Floats]:
        """Return J and F for sources like the grid's own.

        `total` is each node's sum of `source`.
        """
        area = np.maximum(self.grid.zones.radius[1::2, None], 1e-100) ** 2
        return substitute(self.eliminated, source, total, flux_source / area)

    def radiation(self) -> Radiation:
        """Return the solution for the grid's own sources."""
        grid, zones, closure = self.grid, self.grid.zones, self.closure
        intensity, flux = self.solve(grid.source, grid.source.sum(axis=1), grid.flux_source)
        force = (grid.depth * flux.repeat(2, axis=0)).sum(axis=1)
        time = zones.width * zones.area * intensity.sum(axis=1).repeat(2)[1:-1]
        escaped = closure.surface @ intensity[-1]
        if zones.wall >= 0:
            falling = zones.radius[2 * zones.wall] ** 2 * closure.at_wall[0] * intensity[zones.wall]
            leaving = self._holes * closure.onto_wall.shares @ falling
            time += time_in_holes(zones, closure.onto_wall.cosines, leaving)
            escaped += leaving.sum()
        cosines, shares = closure.into_cavity
        into_cavity = shares @ (intensity[0] @ self._entering)
        return Radiation(grid, intensity, flux, force, time, escaped, into_cavity, cosines)


@kernel
def _nodes(
    zones: Zones,
    closure: Closure,
    rates: Floats,
    recoil_drift: Floats,
    loss_depth: Floats,
    cavity: Floats,
    holes: float,
) -> Nodes:
    f = closure.k_over_j
    count, bins = f.shape
    scatterers, drift = np.zeros((count, len(rates))), np.zeros((count, bins + 1))
    loss = np.zeros((count, bins))
    for half in range(len(zones.width)):
        i, area = (half + 1) // 2, zones.area[half]
        accumulate(scatterers[i], area, zones.scatterers[half])
        accumulate(loss[i], area, loss_depth[half])
        for t in range(len(rates)):
            accumulate(drift[i], area * zones.scatterers[half, t], recoil_drift[t])
        for edge in range(1, bins):  # nothing drifts through the outermost two
            radial = (f[i, edge - 1] + f[i, edge]) / 2
            drift[i, edge] -= radial * zones.radial_shear[half]
            drift[i, edge] -= (1 - radial) * zones.tangential_shear[half]
    if zones.wall >= 0:  # the holes take their share of the outward flux
        accumulate(loss[zones.wall], holes * zones.radius[2 * zones.wall] ** 2, closure.at_wall[0])
    return Nodes(scatterers, rates, drift, loss, cavity, closure.surface)


@kernel
def _segments(
    zones: Zones, closure: Closure, rates: Floats, half_depth: Floats, holes: float
) -> Segments:
    f, g = closure.k_over_j, closure.n_over_h
    count, bins = len(f) - 1, f.shape[1]
    scatterers, drift = np.zeros((count, len(rates))), np.zeros((count, bins + 1))
    depth, ends = np.zeros((count, bins)), np.empty((2, count, bins))
    for half in range(2 * count):
        i, side = half // 2, half % 2
        per_area = 1 / max(zones.radius[2 * i + 1], 1e-100) ** 2
        accumulate(scatterers[i], per_area, zones.scatterers[half])
        accumulate(depth[i], per_area, half_depth[half])
        rise = zones.velocity[half, 1] - (
            zones.velocity[half - 1, 1] if half else zones.velocity[0, 0]
        )
        turning = zones.tangential_shear[half] / max(zones.area[half], 1e-200)  # ∫ (v/r) dr
        for edge in range(1, bins):
            radial = (g[i, edge - 1] + g[i, edge] + g[i + 1, edge - 1] + g[i + 1, edge]) / 4
            drift[i, edge] -= (radial * rise + (1 - radial) * turning) * per_area
        # The sphericality factor of Auer 1971 (JQSRT 11, 573) absorbs the term (3f − 1) J/r. Its
        # exponent is bounded, since a small f at one node does not hold across a whole half.
        folds = 2 * zones.width[half] / max(zones.radius[half] + zones.radius[half + 1], 1e-300)
        for j in range(bins):
            sphericity = max(3 - 1 / f[i + side, j], -6.0)
            ends[side, i, j] = f[i + side, j] * math.exp((2 * side - 1) * sphericity * folds)
    if zones.wall >= 0:  # the holes take their share of the outward pressure
        accumulate(ends[0, zones.wall], -holes, closure.at_wall[1])
    return Segments(scatterers, rates, drift, depth, ends[0], ends[1])


@kernel
def _curvature(lost: Floats, drift: Floats) -> Floats:
    """Return how far each bin's density is a parabola, and not constant.

    Bins are constant beside an H₂ line that absorbs all the photons that drift into it, since a
    parabola would carry some across it.
    """
    bins = len(lost)
    ratio, curvature = np.empty(bins), np.empty(bins)
    for j in range(bins):
        carried = 1e-100
        for i in range(len(drift)):
            carried += abs(drift[i, j]) + abs(drift[i, j + 1])
        ratio[j] = min(lost[j] / carried, 1e50)
    for j in range(bins):
        nearby = max(ratio[max(j - 1, 0)], ratio[j], ratio[min(j + 1, bins - 1)])
        curvature[j] = 1 / (1 + (3 * nearby) ** 2)
    return curvature


@kernel
def _cavity(
    edges: Floats, shape: Floats, velocity: float, pressure: Floats, directions: Directions
) -> tuple[Floats, Floats]:
    """Return the matrices from the first node's J to the flux into the cavity, and to the net flux.

    A photon that enters at the cosine μ comes back at the same, shifted by −2vμ. The two streams
    together make the pressure r²K, which is `pressure` times J.
    """
    count, bins = directions.shares.shape
    shifts, weights = np.empty(count), np.zeros((2, count, bins))
    mean_cosine = np.zeros(bins)
    for d in range(count):
        shifts[d] = -2 * velocity * directions.cosines[d]
        accumulate(weights[0, d], 1.0, directions.shares[d])
        accumulate(weights[1, d], directions.cosines[d], directions.shares[d])
        accumulate(mean_cosine, 1.0, weights[1, d])
    returned = shift_matrices(edges, shape, edges, shifts, weights)
    entering, order = np.zeros((bins, bins)), np.empty(bins, np.int64)
    for j in range(bins):
        returned[1, j, j] += mean_cosine[j]
        entering[j, j] = pressure[j]
    factorise(returned[1], order)
    solve_many(returned[1], order, entering)
    net = entering.copy()
    for j in range(bins):
        for k in range(bins):
            accumulate(net[j], -entering[j, k], returned[0, k])
    return entering, net

"""One solution of the first two moment equations, in the frame of the gas.

With y the frequency in km/s, χ the opacity, f = K/J and g = N/H, the scattered light obeys

    r⁻² ∂(r²H)/∂r − ∂/∂y {[f v′ + (1 − f) v/r] J} = source − losses + redistribution of J
    ∂(fJ)/∂r + (3f − 1) J/r − ∂/∂y {[g v′ + (1 − g) v/r] H} = −χH + redistribution of H.

J and F = r²H count the photons of a bin, in units of the source's. The force is ∫ χF dr.
"""

from dataclasses import dataclass

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.closure import Closure
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.remap import edge_stencils, flat, shift_matrices
from cloudmodel.transfer.sweep import Nodes, Segments, sweep
from cloudmodel.transfer.zones import on_nodes, on_segments

_CAVITY_ANGLES = 40


@dataclass(frozen=True, eq=False)
class Radiation:
    """The scattered light on a grid, and what follows from it and the beam together."""

    grid: Grid
    closure: Closure
    intensity: Floats  # J by node and bin
    flux: Floats  # F by segment and bin
    into_cavity: Floats  # the flux, by bin
    cavity_time: float  # that scattered photons spend there

    @property
    def escaping(self) -> Floats:
        """The scattered photons that escape, by bin."""
        return self.closure.surface * self.intensity[-1]

    def exposure(self, halves: Floats) -> Floats:
        """Return ∫ r² J dr, by node and bin, weighted with what the halves hold per length."""
        area = self.grid.zones.area[:, None]
        return on_nodes(halves.reshape(len(area), -1) * area) * self.intensity

    @property
    def force(self) -> Floats:
        """The force of the scattered light, by segment and bin."""
        return on_segments(self.grid.depth) * self.flux

    @property
    def force_by_segment(self) -> Floats:
        """The whole force on each segment."""
        beam = self.grid.beam
        lost = beam.scattered.sum(axis=1) + beam.destroyed + beam.absorbed
        return self.force.sum(axis=1) + on_segments(lost)

    @property
    def time_by_node(self) -> Floats:
        """The time that a photon spends in each node's part of the gas."""
        return self.exposure(self.grid.zones.width).sum(axis=1) + on_nodes(self.grid.beam.path)

    def totals(self) -> Floats:
        """Return M_F, the escaped, destroyed and absorbed shares, and the trapping time."""
        grid, beam = self.grid, self.grid.beam
        first_crossing = grid.zones.radius[0] * (grid.medium.emission is None)
        return np.array(
            [
                self.force_by_segment.sum(),
                self.escaping.sum() + beam.escaped.sum(),
                self.exposure(grid.destruction).sum() + beam.destroyed.sum(),
                self.exposure(grid.zones.absorption).sum() + beam.absorbed.sum(),
                self.time_by_node.sum() + self.cavity_time + first_crossing,
            ]
        )


def solve_moments(grid: Grid, closure: Closure) -> Radiation:
    """Return the radiation on a grid, given its dependence on angle."""
    zones, f = grid.zones, closure.eddington
    area, middle = zones.area[:, None], zones.radius[1::2]
    scatterers = on_nodes(zones.scatterers * area)
    at_edges = _at_edges(f)
    stretch, spread = on_nodes(zones.stretch)[:, None], on_nodes(zones.spread)[:, None]
    entering, returning, chord = _cavity(grid, closure)
    nodes = Nodes(
        scatterers=scatterers,
        rates=grid.photon_rates,
        drift=scatterers @ grid.recoil_drift - at_edges * stretch - (1 - at_edges) * spread,
        loss=on_nodes((grid.destruction + zones.absorption[:, None]) * area),
        source=grid.beam_source + on_nodes(grid.emitted),
        cavity=entering - returning,
        surface=closure.surface,
    )

    # Auer's integrating factor takes up the term (3f − 1) J/r.
    halves = 2 * zones.width / np.maximum(zones.radius[1:] + zones.radius[:-1], 1e-300)
    sphericity = np.maximum(3 - 1 / f, -6)
    per_area = 1 / np.maximum(middle, 1e-100) ** 2
    g, depth = _at_edges(closure.skew[1:] + closure.skew[:-1]) / 2, on_segments(grid.depth)
    flow = g * np.diff(zones.velocity[::2])[:, None]
    flow += (1 - g) * on_segments(zones.spread / np.maximum(zones.area, 1e-200))[:, None]
    segments = Segments(
        scatterers=on_segments(zones.scatterers) * per_area[:, None],
        rates=grid.flux_rates,
        drift=-flow * per_area[:, None],
        depth=depth * per_area[:, None],
        source=grid.beam_push * per_area[:, None],
        inner=f[:-1] * np.exp(-sphericity[:-1] * halves[::2, None]),
        outer=f[1:] * np.exp(sphericity[1:] * halves[1::2, None]),
    )
    stencils = edge_stencils(grid.edges, _drifting_shape(grid, nodes.drift))
    intensity, flux = sweep(nodes, segments, stencils, grid.core)
    into_cavity = intensity[0] @ entering
    return Radiation(grid, closure, intensity, flux, into_cavity, into_cavity @ chord)


def _drifting_shape(grid: Grid, drift: Floats) -> Floats:
    """Parabolas, but flat bins around a line that swallows what drifts in. Else some would pass."""
    lost = grid.zones.area @ grid.line_depth * np.diff(grid.edges)
    carried = np.abs(drift).sum(axis=0)
    ratio = np.minimum(lost / (carried[1:] + carried[:-1] + 1e-100), 1e50)
    ratio[1:-1] = np.maximum(ratio[1:-1], np.maximum(ratio[2:], ratio[:-2]))
    curved = 1 / (1 + (3 * ratio[:, None, None]) ** 2)
    return curved * grid.parabolas + (1 - curved) * flat(len(ratio))


def _at_edges(values: Floats) -> Floats:
    """Values by bin, at the edges between the bins. Nothing crosses the outermost two."""
    means = np.zeros((len(values), values.shape[1] + 1))
    means[:, 1:-1] = (values[:, 1:] + values[:, :-1]) / 2
    return means


def _cavity(grid: Grid, closure: Closure) -> tuple[Floats, Floats, Floats]:
    """The matrices from the first node's J to the fluxes into and out of the cavity; the chord.

    A photon that enters at the cosine μ comes back at the same, shifted by −2vμ.
    """
    bins, radius = len(grid.centres), grid.zones.radius[0]
    if radius == 0:
        return np.zeros((bins, bins)), np.zeros((bins, bins)), np.zeros(bins)
    cosines, shares = closure.inner.flux_shares(_CAVITY_ANGLES)
    mean_cosine = cosines @ shares
    shifts = -2 * grid.zones.velocity[0] * cosines
    weights = np.array([shares, cosines[:, None] * shares])
    flux, pressure = shift_matrices(grid.edges, grid.parabolas, grid.edges, shifts, weights)
    entering = np.linalg.inv(pressure + np.diag(mean_cosine))
    entering *= radius**2 * closure.eddington[0][:, None]
    return entering, entering @ flux, 2 * radius * mean_cosine

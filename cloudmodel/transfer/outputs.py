"""The emergent spectrum and the radial profiles of a solution."""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.line import thermal_speed
from cloudmodel.results import Spectrum, ZonedProfiles
from cloudmodel.transfer.beam import gaussian_shares
from cloudmodel.transfer.frequencies import Feature, bin_edges, line_features
from cloudmodel.transfer.moments import Radiation
from cloudmodel.transfer.remap import flat, shift_matrices
from cloudmodel.transfer.zones import on_nodes

_ANGLES = 200
_BINS_PER_WIDTH = 3.0  # the resolution of the output
# Over the cavity's own.
_CAVITY_RADII = np.append(np.geomspace(1e-3, 0.1, 20)[:-1], np.linspace(0.1, 1 - 1e-9, 46))
_FINEST = 1e-10  # step in radius, over the radius: finer ones would not survive being printed


def emergent_spectrum(radiation: Radiation, escaped: float, edge_velocity: float) -> Spectrum:
    """Return the spectrum in a frame in which the gas at the edge moves at `edge_velocity`."""
    grid, medium, beam = radiation.grid, radiation.grid.medium, radiation.grid.beam
    source = edge_velocity - medium.velocity[-1]  # where the source's own line lies
    shifts = np.array([0, edge_velocity])
    span = grid.edges[0] + shifts.min(), grid.edges[-1] + shifts.max()
    reach = 5 * medium.source_width
    span = min(span[0], source - reach), max(span[1], source + reach)
    edges = grid.edges
    if edge_velocity != 0 or beam.escaped.sum() > 1e-6:
        features = line_features(medium)[:1]
        step = features[0].step
        features += [Feature(centre, step, 0) for centre in (source, edge_velocity)]
        edges = bin_edges(features, span, _BINS_PER_WIDTH)

    cosines, shares = radiation.closure.outer.flux_shares(_ANGLES)
    moves = grid.edges, flat(len(grid.centres)), edges, edge_velocity * cosines, shares[None]
    photons = np.maximum(radiation.escaping, 0) @ shift_matrices(*moves)[0]
    photons += _direct_light(radiation, edges - source)
    photons *= escaped / (photons.sum() + 1e-300)

    # An empty bin at each end, and the trapezoid's own widths, make that rule's integral exact.
    speed = float(thermal_speed(medium.temperature[-1]))
    x = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]]) / speed
    return Spectrum(x, speed * (0 - x), np.pad(photons / np.gradient(x)[1:-1], 1))


def _direct_light(radiation: Radiation, edges: Floats) -> Floats:
    """The source's photons that never met the gas, in bins of frequency in the centre's frame."""
    beam, width = radiation.grid.beam, radiation.grid.medium.source_width
    if not beam.escaped.any():
        return np.zeros(len(edges) - 1)
    centres = (edges[1:] + edges[:-1]) / 2
    passing = np.interp(centres, beam.frequency, beam.escaped / beam.emitted)
    direct = passing * gaussian_shares(edges, width)
    return direct * beam.escaped.sum() / (direct.sum() + 1e-300)


def radial_profiles(radiation: Radiation, radius: Floats | None) -> ZonedProfiles:
    """Return the profiles at these r/R, or at the solution's own radii."""
    zones, beam = radiation.grid.zones, radiation.grid.beam
    ends, nodes = zones.radius, zones.radius[::2]
    lost = beam.scattered.sum(axis=1) + beam.destroyed + beam.absorbed
    pushed = np.sum(np.repeat(radiation.flux, 2, axis=0) * radiation.grid.depth, axis=1) + lost

    # Cells too thin to tell apart are merged into the node before them.
    bands = np.floor(np.log(np.maximum(nodes, 1e-300)) / _FINEST)
    first = np.flatnonzero(np.diff(bands, prepend=-np.inf))
    own = np.append(nodes[first[:-1]], 1)
    own[0] = own[0] or own[1] * _FINEST  # nothing is finite at a point source itself
    weight = on_nodes(np.repeat(np.diff(own) / 2, 2))
    weight[0] += nodes[0] * (1 - _CAVITY_RADII[-1]) / 2  # the step from the cavity's last radius
    force = np.add.reduceat(on_nodes(pushed), first) / weight
    volume = np.add.reduceat(on_nodes(zones.width * zones.area), first)
    energy = np.add.reduceat(np.maximum(radiation.time_by_node, 0), first) / volume
    if radius is None:
        radius = np.append(nodes[0] * _CAVITY_RADII, own) if nodes[0] > 0 else own

    energy = np.exp(
        np.interp(np.log(np.maximum(radius, own[0])), np.log(own), np.log(energy + 1e-300))
    )
    if nodes[0] > 0:
        energy = np.where(radius < nodes[0], _cavity_energy(radiation, radius), energy)
    force = np.interp(radius, own, force)
    medium = radiation.grid.medium
    gas = medium.hydrogen + medium.absorption + medium.lines.strength.sum(axis=0)
    # A node beside a step stands for gas on one side only.
    force = force * ((np.interp(radius, medium.radius, gas, left=0) > 0) | np.isin(radius, own))
    # A layer that has no width in floating point counts as just beyond its radius.
    after = np.clip(np.searchsorted(ends, radius), 1, len(ends) - 1)
    share = np.clip((radius - ends[after - 1]) / np.maximum(np.diff(ends)[after - 1], 1e-300), 0, 1)
    enclosed = np.append(0, np.cumsum(pushed))[after - 1] + share * pushed[after - 1]
    enclosed = np.where(radius == 1, pushed.sum(), enclosed)
    return ZonedProfiles(radius[()], energy[()], force[()], enclosed[()])


def _cavity_energy(radiation: Radiation, radius: Floats) -> Floats:
    """The source's light and that which crosses the cavity, at radii within it."""
    cavity, face = radiation.grid.zones.radius[0], radiation.closure.inner
    # The intensity, in units in which its mean over all directions is the energy density.
    scale = np.maximum(radiation.into_cavity, 0) / -np.trapezoid(
        face.cosines[:, None] * face.intensity, face.cosines, axis=0
    )
    intensity = 2 * face.intensity @ scale / cavity**2
    local = (np.arange(_ANGLES) + 0.5) / _ANGLES
    within = np.minimum(radius, cavity)[..., None] / cavity
    entered = np.sqrt(1 - within**2 * (1 - local**2))
    crossing = np.interp(-entered, -face.cosines, intensity).mean(axis=-1)
    is_central = radiation.grid.medium.emission is None
    return crossing + is_central / np.maximum(radius, 1e-100) ** 2

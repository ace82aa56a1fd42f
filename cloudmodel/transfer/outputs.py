"""The emergent spectrum and the radial profiles of a solution."""

import math

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.results import Spectrum, ZonedProfiles
from cloudmodel.transfer.beam import gaussian_shares
from cloudmodel.transfer.radiation import Radiation
from cloudmodel.transfer.ray_iteration import emission
from cloudmodel.transfer.rays import Rays
from cloudmodel.transfer.zones import summed_on_nodes

# Each tube through the cavity has one Doppler shift, so a fast shell needs many.
_FEWEST_TUBES, _MOST_TUBES = 30, 200
_ANGLES = 200  # for the energy density within the cavity
# The radii at which that is given, over the cavity's own.
_CAVITY_RADII = np.append(np.geomspace(1e-3, 0.1, 20)[:-1], np.linspace(0.1, 1 - 1e-9, 46))
_FINEST = 1e-10  # the least relative step in radius, so that printed radii stay distinct


def emergent_light(radiation: Radiation, edge_velocity: float) -> tuple[Floats, Floats, float]:
    """Return edges of frequency, the photons that escape between them, and their total error.

    The frame is that of gas at the edge which moves at `edge_velocity`, so 0 is the centre's. One
    more pass of rays follows the solution's source function where that is positive. Its negative
    parts are errors of the grid, and the error returned is the light that they would have removed.
    """
    grid, medium = radiation.grid, radiation.grid.medium
    shifts = abs(grid.zones.velocity[0, 0]) / grid.widths[grid.core]
    rays = Rays(grid, min(max(math.ceil(shifts), _FEWEST_TUBES), _MOST_TUBES))
    positive, negative = (rays.trace(*emission(radiation), sign) for sign in (1, -1))
    # Leave room for the shift into the other frame, and for the source's own line.
    reach = abs(edge_velocity) + 5 * medium.source_width
    room = math.ceil(reach / rays.step) + 1
    edges = rays.edges[0] + rays.step * np.arange(-room, len(rays.edges) + room)
    photons = _direct_light(radiation, edges + edge_velocity)
    escaping = positive.emergent + positive.through_holes
    for light, cosine in zip(escaping, rays.tubes.cosine[:, -1], strict=True):
        below = np.append(0, light.cumsum())
        photons += np.diff(np.interp(edges, rays.edges - edge_velocity * cosine, below))
    return edges, photons, float(negative.emergent.sum() + negative.through_holes.sum())


def spectrum_of(edges: Floats, photons: Floats, thermal_speed: float) -> Spectrum:
    """Return the photons between even edges as a Spectrum, without the empty far wings."""
    below = photons.cumsum()
    first, last = np.searchsorted(below, below[-1] * np.array([1e-9, 1 - 1e-9]))
    if below[-1] > 0:
        edges, photons = edges[first : last + 2], photons[first : last + 1]
    # With an empty bin at each end, the trapezoidal rule gives the exact number of photons.
    step = (edges[1] - edges[0]) / thermal_speed
    x = edges[0] / thermal_speed + step * (np.arange(len(photons) + 2) - 0.5)
    return Spectrum(x, thermal_speed * (0 - x), np.pad(photons / step, 1))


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
    zones, pushed = radiation.grid.zones, radiation.whole_force
    ends, nodes = zones.radius, zones.radius[::2]

    # Cells too thin to tell apart are merged into the node before them.
    bands = np.floor(np.log(np.maximum(nodes, 1e-300)) / _FINEST)
    first = np.flatnonzero(np.diff(bands, prepend=-np.inf))
    own = np.append(nodes[first[:-1]], 1)
    own[0] = own[0] or own[1] * _FINEST  # nothing is finite at a point source itself
    weight = summed_on_nodes(np.repeat(np.diff(own) / 2, 2))
    weight[0] += nodes[0] * (1 - _CAVITY_RADII[-1]) / 2  # the step from the cavity's last radius
    force = np.add.reduceat(summed_on_nodes(pushed), first) / weight
    volume = np.add.reduceat(summed_on_nodes(zones.width * zones.area), first)
    energy = np.add.reduceat(summed_on_nodes(radiation.whole_time), first) / volume
    energy = np.maximum(energy, 0)  # where next to no photon gets, rounding can leave it below 0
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
    cavity, cosines = radiation.grid.zones.radius[0], radiation.cavity_cosines
    # Each direction stands for the cosines up to half way to the next. The intensity is in units
    # in which its mean over all directions is the energy density.
    bounds = np.concatenate([[0], (cosines[1:] + cosines[:-1]) / 2, [1]])
    intensity = 4 * radiation.into_cavity / (np.diff(bounds**2) * cavity**2)
    local = (np.arange(_ANGLES) + 0.5) / _ANGLES
    within = np.minimum(radius, cavity)[..., None] / cavity
    entered = np.sqrt(1 - within**2 * (1 - local**2))
    crossing = np.interp(entered, cosines, intensity).mean(axis=-1)
    is_central = radiation.grid.medium.emission is None
    return crossing + is_central / np.maximum(radius, 1e-100) ** 2

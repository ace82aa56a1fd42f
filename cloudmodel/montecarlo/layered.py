"""The compiled life of a photon in any spherical medium: a shell, a profile, or gas with H₂ lines.

Lengths are in outer radii. A photon's place is its zone and its height above that zone's inner
face, which resolves a free path in the thinnest shell. Its frequency is a shift to the blue in
km/s, in the frame of the centre, so it changes only in a scattering.

Woodcock tracking follows the varying opacity without a step size: propose an event with an opacity
that is too high, and keep it with the ratio of the true opacity to that one. The force is summed as
in `sphere`.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.draws import BLOCK, DRAWS, refill
from cloudmodel.montecarlo.fates import ABSORBED, DESTROYED, ESCAPED, IN_FLIGHT
from cloudmodel.montecarlo.scattering import (
    CROSS_SECTION,
    DAMPING,
    ROOT_MASS,
    UNIT_SPEED,
    atom_velocity,
    change_of_shift,
    gaussian,
    h2_cross_section,
)
from cloudmodel.montecarlo.streams import Stream, photon_stream, uniform
from cloudmodel.montecarlo.voigt import any_voigt
from cloudmodel.montecarlo.zones import RADIAL_BINS, Zones

_REACH = 4.0  # in free paths: how far ahead a bound on the opacity of moving gas is to hold

# A photon's whole state, so that it can be put down after any block of draws and taken up again.
PHOTON = np.dtype(
    [
        ("zone", "i8"),
        ("height", "f8"),
        ("mu", "f8"),  # the cosine of its angle to the radial direction
        ("shift", "f8"),
        ("scatterings", "i8"),
        ("fate", "i8"),
        ("stream", "u8", (4,)),
        # In each radial bin:
        ("momentum", "f8", (RADIAL_BINS,)),  # radial momentum handed over, in units of its own
        ("path", "f8", (RADIAL_BINS,)),
    ]
)


@compiled(nogil=True, error_model="numpy")
def emit(photons: NDArray[Any], gas: Zones, key: tuple[Any, Any], first_index: int) -> None:
    """Fill zeroed `photons` with new ones: isotropic, and Gaussian in the frame of their source."""
    for i in range(photons.size):
        photon = photons[i]
        stream = photon_stream(key, first_index + i)
        photon.shift, stream = gaussian(gas.source_width, stream)
        photon.mu = 1.0
        if gas.emitted.size:
            pick, stream = uniform(stream)
            photon.zone = np.searchsorted(gas.emitted, pick)
            zone = gas.zones[photon.zone]
            share, stream = _birthplace(zone, stream)
            heading, stream = uniform(stream)
            photon.height, photon.mu = share * zone.width, 2 * heading - 1
            photon.shift += photon.mu * _at(zone.velocity, share)
        photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream


@compiled(nogil=True, error_model="numpy")
def advance(photons: NDArray[Any], gas: Zones, steps: int) -> int:
    """Follow `photons` in turn for about `steps` steps, and return how many are finished."""
    scratch = np.empty(1, DRAWS)
    for i in range(photons.size):
        while photons[i].fate == IN_FLIGHT:
            if steps <= 0:
                return i
            _follow_block(photons[i], scratch[0], gas)
            steps -= BLOCK
    return photons.size


# Nothing is allocated here. Without reference counts, threads do not contend for the shared tables.
@compiled(error_model="numpy", _nrt=False)
def _follow_block(photon: Any, draws: Any, gas: Zones) -> None:
    """Take steps. Each ends at a face, at a proposed event, or where its bound stops holding."""
    stream = (photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3])
    stream = refill(draws, stream)
    index, height, mu, shift = photon.zone, photon.height, photon.mu, photon.shift
    share = height / gas.zones[index].width

    for i in range(BLOCK):
        zone = gas.zones[index]
        to_face, mu_at_face = _next_face(zone, height, mu)
        local = shift - mu * _at(zone.velocity, share)
        reach, scattering, bound = _bound_ahead(gas, index, local, to_face)
        length = min(draws.depth[i] / bound, reach)
        photon.path[zone.bin] += length
        if length == to_face:
            mu = mu_at_face
            index += -1 if mu < 0 else 1
            if index == gas.zones.size:
                photon.fate = ESCAPED
                break
            if gas.open_fraction > 0 and index == gas.wall and mu >= 0:
                chance, stream = uniform(stream)
                if chance < gas.open_fraction:
                    mu, photon.fate = _through_hole(photon, gas, mu), ESCAPED
                    break
            share = 1.0 if mu < 0 else 0.0
            height = share * gas.zones[index].width
            continue
        height, mu = _moved(zone, height, mu, length)
        share = height / zone.width
        if length == reach:
            continue

        flow, speed = _at(zone.velocity, share), zone.speed[0]
        local = shift - mu * flow
        if not zone.uniform:
            if zone.temperature[1] != 0:
                speed = UNIT_SPEED * math.sqrt(_at(zone.temperature, share))
            profile = any_voigt(local / speed, DAMPING / speed, gas.voigt)
            scattering = _at(zone.hydrogen, share) * CROSS_SECTION / speed * profile
        chance, stream = uniform(stream)
        opacity = chance * bound
        if opacity >= scattering:
            photon.fate = _loss(gas, index, share, local, speed, opacity - scattering)
            if photon.fate == IN_FLIGHT:
                continue
            break
        photon.scatterings += 1
        if opacity < scattering * _at(zone.destruction, share):
            photon.fate = DESTROYED
            break

        x, cosine = local / speed, draws.cosine[i]
        slowest = gas.core_skipping if abs(x) < gas.core_skipping else 0.0
        across = draws.projection[i] * math.sqrt(slowest * slowest + draws.speed2[i])
        parallel, stream = atom_velocity(gas, zone.rung, x, DAMPING / speed, stream)
        leaving = mu * cosine + math.sqrt(max(1 - mu * mu, 0.0)) * draws.sideways[i]
        local += change_of_shift(speed, parallel, across, gas.recoil, cosine)
        photon.momentum[zone.bin] += mu - leaving
        mu, shift = leaving, local + leaving * flow

    if photon.fate in (DESTROYED, ABSORBED):
        photon.momentum[gas.zones[index].bin] += mu
    photon.zone, photon.height, photon.mu, photon.shift = index, height, mu, shift
    photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream


@compiled(inline="always")
def _at(linear: Any, share: float) -> float:
    """A field's value at this share of the way through its zone."""
    return linear[0] + share * linear[1]


@compiled(error_model="numpy")
def _birthplace(zone: Any, stream: Stream) -> tuple[float, Stream]:
    """The share of the way through the zone, drawn by rejection from r² times the emission."""
    most = (zone.emission[0] + max(zone.emission[1], 0.0)) * (zone.inner + zone.width) ** 2
    while True:
        share, stream = uniform(stream)
        chance, stream = uniform(stream)
        if chance * most < _at(zone.emission, share) * (zone.inner + share * zone.width) ** 2:
            return share, stream


@compiled(inline="always", error_model="numpy")
def _next_face(zone: Any, height: float, mu: float) -> tuple[float, float]:
    """The distance to the face by which the ray leaves, and μ there: negative at the inner one."""
    r, outer = zone.inner + height, zone.inner + zone.width
    along = r * mu
    # The differences of squared radii are taken from the height, which loses no digits.
    below = height * (r + zone.inner)
    if mu < 0 and zone.inner > 0 and along * along > below:
        root = math.sqrt(along * along - below)
        return below / (root - along), -root / zone.inner
    above = (zone.width - height) * (outer + r)
    root = math.sqrt(along * along + above)
    return above / (root + along) if along > 0 else root - along, root / outer


@compiled(error_model="numpy", _nrt=False)
def _through_hole(photon: Any, gas: Zones, mu: float) -> float:
    """Fly from the cavity's wall to the outer edge without meeting gas, and return μ there."""
    for index in range(gas.wall, gas.zones.size):
        length, mu = _next_face(gas.zones[index], 0.0, mu)
        photon.path[gas.zones[index].bin] += length
    return mu


@compiled(inline="always", error_model="numpy")
def _moved(zone: Any, height: float, mu: float, length: float) -> tuple[float, float]:
    """The height and μ after a flight within the zone."""
    r = zone.inner + height
    along = r * mu + length
    after = math.sqrt(r * r * max(1 - mu * mu, 0.0) + along * along)
    height += length * (along + r * mu) / (after + r)
    return min(max(height, 0.0), zone.width), along / after


@compiled(inline="always", error_model="numpy")
def _bound_ahead(gas: Zones, index: int, shift: float, most: float) -> tuple[float, float, float]:
    """A distance of at most `most`, and bounds along it on Lyα's opacity and on the whole."""
    zone = gas.zones[index]
    scattering, bound = _bounds(gas, index, shift, shift)
    if zone.most_velocity == 0:
        return most, scattering, bound
    reach, swing = min(_REACH / bound, most), 2 * zone.most_velocity
    while True:
        reddest = shift - min(zone.shear[1] * reach, swing)
        bluest = shift + min(-zone.shear[0] * reach, swing)
        scattering, bound = _bounds(gas, index, reddest, bluest)
        if bound * reach <= 2 * _REACH:
            return reach, scattering, bound
        reach /= 2


@compiled(inline="always", error_model="numpy")
def _bounds(gas: Zones, index: int, reddest: float, bluest: float) -> tuple[float, float]:
    """Bounds on Lyα's opacity and on the whole, anywhere in a zone, between two local shifts.

    The hottest gas's Gaussian, raised to the peak of the coldest's, lies above all the others.
    """
    zone = gas.zones[index]
    peak, per_speed = CROSS_SECTION / zone.speed[0], 1 / zone.speed[1]
    x = max(reddest, -bluest, 0.0) * per_speed
    scattering = zone.most_hydrogen * peak * any_voigt(x, DAMPING * per_speed, gas.voigt)
    lines = zone.most_lines
    if lines > scattering / 8:  # otherwise the crude bound wastes less time than this sum takes
        lines = 0.0
        for k in range(gas.line_velocity.size):
            centre = -gas.line_velocity[k]
            x = ROOT_MASS * max(reddest - centre, centre - bluest, 0.0) * per_speed
            most = gas.line_strength[index, k, 0] + max(gas.line_strength[index, k, 1], 0.0)
            lines += most * any_voigt(x, gas.line_damping[k] * per_speed, gas.voigt)
        lines *= ROOT_MASS * peak
    return scattering, scattering + lines + zone.most_absorption


@compiled(error_model="numpy", _nrt=False)
def _loss(gas: Zones, index: int, share: float, shift: float, speed: float, opacity: float) -> int:
    """The fate of a photon whose drawn opacity lies `opacity` above that of Lyα."""
    opacity -= _at(gas.zones[index].absorption, share)
    if opacity < 0:
        return ABSORBED
    for k in range(gas.line_velocity.size):
        line = h2_cross_section(shift + gas.line_velocity[k], gas.line_damping[k], speed, gas.voigt)
        opacity -= _at(gas.line_strength[index, k], share) * line
    return DESTROYED if opacity < 0 else IN_FLIGHT

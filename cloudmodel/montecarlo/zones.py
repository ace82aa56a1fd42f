"""Any medium as concentric zones, each with the bounds that tracking a photon through it needs.

Fields are linear within a zone, as they are between the medium's rows. So where zones are cut
affects only the speed: they are halved until their bounds are tight.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid

from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.sampler import Staircase
from cloudmodel.montecarlo.scattering import (
    CROSS_SECTION,
    DAMPING,
    RECOIL,
    ROOT_MASS,
    UNIT_SPEED,
    h2_damping,
    sampler_ladder,
)
from cloudmodel.montecarlo.voigt import series_table
from cloudmodel.physics.medium import Medium

RADIAL_BINS = 21  # the cavity, and 20 in the gas
_MOST_HEATING = 1.1  # the ratio of temperatures within a zone
_LEAST_WIDTH = 1e-14  # over the radius

_LINEAR = ("hydrogen", "temperature", "velocity", "absorption", "destruction", "emission")
ZONE = np.dtype(
    [
        ("inner", "f8"),
        ("width", "f8"),
        *((name, "f8", (2,)) for name in _LINEAR),  # at the inner face, and the rise to the outer
        ("most_hydrogen", "f8"),
        ("most_absorption", "f8"),
        ("most_lines", "f8"),  # the sum of the H₂ lines' peak opacities
        ("most_velocity", "f8"),  # of either sign
        ("speed", "f8", (2,)),  # the least and the greatest thermal speed
        # The fastest fall and rise, per length of any ray, of the gas's velocity along that ray:
        ("shear", "f8", (2,)),
        ("uniform", "?"),  # whether Lyα's opacity stays the same along every ray
        ("rung", "i4"),  # which of the sampler's tables serves it
        ("bin", "i4"),  # of the results by radius
    ]
)


class Zones(NamedTuple):
    """What the kernel reads. Lengths are in outer radii, and speeds in km/s."""

    zones: NDArray[Any]  # from the centre outward; a cavity is an empty one
    emitted: Floats  # the share of the photons that start in or below each; empty if central
    source_width: float
    recoil: float
    core_skipping: float
    open_fraction: float
    wall: int  # the first zone of the shell, where a photon from the cavity may find a hole
    line_velocity: Floats
    line_damping: Floats  # each line's a, times the atoms' thermal speed
    line_strength: Floats  # by zone and line: at the inner face, and the rise to the outer
    voigt: Floats
    rungs: Floats  # the Voigt parameters of the sampler's tables
    samplers: Staircase  # each array has a first axis of rungs


def radial_edges(medium: Medium) -> Floats:
    """The edges of the radial bins, from 0. Half of them follow the radius, and half the gas."""
    radius = medium.radius
    progress = (radius - radius[0]) / (1 - radius[0])
    for opacity in medium.hydrogen, medium.absorption:
        if (column := cumulative_trapezoid(opacity, radius, initial=0))[-1] > 0:
            progress = (progress + column / column[-1]) / 2
            break
    inside = np.interp(np.linspace(0, 1, RADIAL_BINS)[1:-1], progress, radius)
    # An edge that rounding has put beside a row would leave a sliver of a zone.
    nearest = radius[np.abs(radius[:, np.newaxis] - inside).argmin(axis=0)]
    inside = np.where(np.abs(nearest - inside) < _LEAST_WIDTH * inside, nearest, inside)
    return np.unique([0, radius[0], *inside, 1])


def zones_of(medium: Medium, core_skipping: float) -> Zones:
    """Cut a medium into zones."""
    present = medium.lines.strength.any(axis=1)
    strength, edges = medium.lines.strength[present], radial_edges(medium)
    faces = _faces(medium, np.union1d(medium.radius, edges), strength.sum(axis=0))
    zones = _bounded(medium, faces)
    lines = _linear(medium, faces, strength).transpose(1, 0, 2)
    zones["most_lines"] = ROOT_MASS * CROSS_SECTION * _most(lines).sum(1) / zones["speed"][:, 0]
    zones["bin"] = np.searchsorted(edges, zones["inner"], "right") - 1
    least_a = DAMPING / zones["speed"][:, 1]
    rungs, samplers = sampler_ladder(least_a)
    zones["rung"] = np.searchsorted(rungs, least_a, "right") - 1
    return Zones(
        zones=zones,
        emitted=np.zeros(0) if medium.emission is None else _emitted(zones),
        source_width=medium.source_width,
        recoil=RECOIL if medium.recoil else 0.0,
        core_skipping=core_skipping,
        open_fraction=medium.open_fraction,
        wall=int(np.searchsorted(faces, medium.radius[medium.wall])),
        line_velocity=np.array(medium.lines.velocity[present], float),
        line_damping=h2_damping(medium.lines.decay_rate[present]),
        line_strength=np.ascontiguousarray(lines),
        voigt=series_table(),
        rungs=rungs,
        samplers=samplers,
    )


def _faces(medium: Medium, faces: Floats, lines: Floats) -> Floats:
    """Add faces until the bounds of each zone are tight, or it is too thin for that to matter."""
    while True:
        zones = _bounded(medium, faces)
        cross_section = CROSS_SECTION / zones["speed"][:, :1]
        loose = zones["speed"][:, 1] ** 2 > _MOST_HEATING * zones["speed"][:, 0] ** 2
        sheared = np.abs(zones["shear"]).max(axis=1) * zones["width"] > 4 * zones["most_velocity"]
        for opacity in (
            zones["hydrogen"] * cross_section,
            _linear(medium, faces, lines) * cross_section,
            zones["absorption"],
        ):
            uneven = sheared | (2 * np.abs(opacity[:, 1]) > _most(opacity))
            loose |= uneven & (_most(opacity) * zones["width"] > 1)
        loose &= zones["width"] > _LEAST_WIDTH * np.maximum(faces[1:], _LEAST_WIDTH)
        if not loose.any():
            return faces
        faces = np.union1d(faces, (zones["inner"] + zones["width"] / 2)[loose])


def _bounded(medium: Medium, faces: Floats) -> NDArray[Any]:
    zones = np.zeros(len(faces) - 1, ZONE)
    zones["inner"], zones["width"] = faces[:-1], np.diff(faces)
    for name in _LINEAR:
        if (values := getattr(medium, name)) is not None:
            scale = values.max() if name == "emission" else 1
            zones[name] = _linear(medium, faces, values / scale)
    zones["temperature"][faces[:-1] < medium.radius[0], 0] = medium.temperature[0]
    zones["most_hydrogen"] = _most(zones["hydrogen"])
    zones["most_absorption"] = _most(zones["absorption"])
    zones["speed"] = UNIT_SPEED * np.sqrt(np.sort(zones["temperature"].cumsum(axis=1)))

    # Along a ray the gas's velocity changes at μ² v′ + (1 − μ²) v/r, and v/r is monotonic here.
    velocity = zones["velocity"].cumsum(axis=1)
    zones["most_velocity"] = np.abs(velocity).max(axis=1)
    radii = np.maximum([faces[:-1], faces[1:]], 1e-100)
    rates = np.array([zones["velocity"][:, 1] / zones["width"], *(velocity.T / radii)])
    zones["shear"] = np.stack([rates.min(axis=0, initial=0), rates.max(axis=0, initial=0)], axis=1)
    varies = zones["hydrogen"][:, 1], zones["temperature"][:, 1], zones["most_velocity"]
    zones["uniform"] = ~np.any(varies, axis=0)
    return zones


def _linear(medium: Medium, faces: Floats, values: Floats) -> Floats:
    """For each zone, the value at its inner face and the rise to its outer one; 0 in a cavity."""
    radius = np.concatenate([[0, medium.radius[0]], medium.radius])
    values = np.concatenate([np.zeros((*values.shape[:-1], 2)), values], axis=-1)
    row = np.searchsorted(radius, faces[:-1], "right") - 1
    inner, outer = (
        values[..., row] + np.diff(values)[..., row] * ((face - radius[row]) / np.diff(radius)[row])
        for face in (faces[:-1], faces[1:])
    )
    return np.stack([inner, outer - inner], axis=-1)


def _most(linear: Floats) -> Floats:
    return linear[..., 0] + np.maximum(linear[..., 1], 0)


def _emitted(zones: NDArray[Any]) -> Floats:
    """Simpson's rule is exact for r² times a linear emission."""
    share = np.array([[0], [0.5], [1]])
    emission = zones["emission"][:, 0] + share * zones["emission"][:, 1]
    weights = [1, 4, 1] @ (emission * (zones["inner"] + share * zones["width"]) ** 2)
    total = np.cumsum(weights * zones["width"])
    return total / total[-1]

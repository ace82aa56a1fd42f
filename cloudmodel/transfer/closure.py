"""What the moment equations need to know of the radiation's dependence on angle.

These are the variable Eddington factors of Auer & Mihalas 1970 (MNRAS 149, 65). They are ratios of
the moments J, H, K and N of the intensity, with the weights 1, μ, μ² and μ³.
"""

import math
from typing import NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.closure_rays import ray_cosines, trace
from cloudmodel.transfer.grid import Grid, scattering_gain
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.zones import on_nodes, on_segments

_CAVITY_RAYS = 14  # at resolution 1
_DIRECTIONS = 40  # in which photons enter the cavity or a hole
_FAINT = 1e-150  # this much isotropic light is added, so that the ratios are defined in the dark
# The equations are divided by K/J, which tends to 0 in a thin, bright layer.
_LEAST_EDDINGTON = 0.02
_ISOTROPIC_N_OVER_H = 3 / 5
# N/H has a pole at H = 0, so below this H/J it goes over to its isotropic value.
_LEAST_FLUX = 0.03


class Directions(NamedTuple):
    """How the photons that cross a sphere in one sense are spread over angle."""

    cosines: Floats  # [direction]
    shares: Floats  # [direction, bin], summing to 1 in each bin


class Closure(NamedTuple):
    """Ratios of the intensity's moments."""

    k_over_j: Floats  # [node, bin]
    n_over_h: Floats  # [node, bin]
    surface: Floats  # [bin]: H/J at the outer edge
    at_wall: Floats  # [H or K, bin]: that of the outward light alone over J, just inside the wall
    into_cavity: Directions
    onto_wall: Directions


def isotropic_closure(grid: Grid) -> Closure:
    """Return the Eddington approximation."""
    bins = len(grid.centres)
    shape = len(grid.zones.radius[::2]), bins
    evenly = _directions(np.array([1.0, 0.0]), np.ones((2, bins)))
    ratios = np.full(shape, 1 / 3), np.full(shape, _ISOTROPIC_N_OVER_H)
    at_wall = np.ones(bins) * [[1 / 4], [1 / 6]]
    return Closure(*ratios, np.full(bins, 1 / math.sqrt(3)), at_wall, evenly, evenly)


def traced_closure(grid: Grid, intensity: Floats, resolution: float) -> Closure:
    """Return the closure that rays find when the gas scatters this mean intensity."""
    zones, area = grid.zones, grid.zones.area[:, None]
    gain = scattering_gain(grid.photon_rates, on_nodes(zones.scatterers * area), intensity)
    emitted = on_nodes(grid.scattering * area) * intensity + gain + grid.source
    # A tiny depth is added, so that gas which emits but does not absorb has a source function.
    # Interpolation can leave a nearly empty bin's emission below 0, which would spoil the ratios.
    depth = grid.depth + 1e-30 * zones.width[:, None]
    source_function = np.maximum(emitted, 0) / (on_nodes(depth * area) + 1e-300)

    crossing = math.ceil(_CAVITY_RAYS * resolution) if zones.radius[0] > 0 else 0
    cosines = ray_cosines(zones.radius, zones.width, crossing)
    moments, inward, at_wall = trace(
        cosines, zones, grid.edges, on_segments(depth), source_function, grid.medium.open_fraction
    )
    into_cavity = _directions(cosines[: max(crossing + 1, 2), 0].copy(), inward)
    onto_wall = into_cavity
    if zones.wall >= 0:
        onto_wall = _directions(cosines[: crossing + zones.wall + 1, zones.wall].copy(), at_wall)
    return Closure(*_ratios(moments, zones.wall), into_cavity, onto_wall)  # type: ignore[call-arg]


@kernel
def _ratios(moments: Floats, wall: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Return a Closure's ratios from moments[inward or outward, node, power of |μ|, bin]."""
    _, nodes, _, bins = moments.shape
    k_over_j, n_over_h = np.empty((nodes, bins)), np.empty((nodes, bins))
    surface, at_wall = np.empty(bins), np.zeros((2, bins))
    inward, outward = moments[0], moments[1]
    for i in range(nodes):
        for j in range(bins):
            mean = outward[i, 0, j] + inward[i, 0, j] + _FAINT
            pressure = (outward[i, 2, j] + inward[i, 2, j] + _FAINT / 3) / mean
            k_over_j[i, j] = max(pressure, _LEAST_EDDINGTON)
            flux = (outward[i, 1, j] - inward[i, 1, j]) / mean
            excess = (outward[i, 3, j] - inward[i, 3, j]) / mean - _ISOTROPIC_N_OVER_H * flux
            ratio = _ISOTROPIC_N_OVER_H + excess * flux / (flux**2 + _LEAST_FLUX**2)
            # If all light goes one way, N/H is a mean of μ² and lies within these bounds. Values
            # outside them would make the Doppler drift in frequency unstable.
            n_over_h[i, j] = min(max(ratio, 0.1), 1.0)
            if i == nodes - 1:
                surface[j] = (outward[i, 1, j] + _FAINT / 2) / mean
            if i == wall:
                at_wall[0, j] = (outward[i, 1, j] + _FAINT / 4) / mean
                at_wall[1, j] = (outward[i, 2, j] + _FAINT / 6) / mean
    return k_over_j, n_over_h, surface, at_wall


@kernel
def _directions(ray_cosines: Floats, intensity: Floats) -> Directions:
    """Sample the intensity[ray, bin] of rays whose cosines fall from 1 to 0.

    The samples are pairs of Gauss points in μ^⅔. They crowd near μ = 0, where a moving wall shifts
    a photon so little that it stays in the line.
    """
    bins = intensity.shape[1]
    cosines, shares, total = np.empty(_DIRECTIONS), np.empty((_DIRECTIONS, bins)), np.zeros(bins)
    ray = len(ray_cosines) - 2
    for d in range(_DIRECTIONS):
        root = (d // 2 + 0.5 + (d % 2 - 0.5) / math.sqrt(3)) / (_DIRECTIONS // 2)
        cosines[d] = root * math.sqrt(root)
        while ray > 0 and ray_cosines[ray] < cosines[d]:
            ray -= 1
        lower = (ray_cosines[ray] - cosines[d]) / (ray_cosines[ray] - ray_cosines[ray + 1] + 1e-300)
        lower = min(max(lower, 0.0), 1.0)
        for j in range(bins):
            sample = (1 - lower) * intensity[ray, j] + lower * intensity[ray + 1, j] + _FAINT
            shares[d, j] = root * root * sample
            total[j] += shares[d, j]
    for d in range(_DIRECTIONS):
        for j in range(bins):
            shares[d, j] /= total[j]
    return Directions(cosines, shares)

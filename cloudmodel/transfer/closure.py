"""What the moment equations need to know of the radiation's dependence on angle."""

import math
from dataclasses import dataclass

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.rays import angle_weights, ray_cosines, trace
from cloudmodel.transfer.zones import on_nodes, on_segments

_CAVITY_RAYS = 14  # at resolution 1
_FAINT = 1e-150  # of isotropic light, so that a ratio is defined where there is none
_LEAST_EDDINGTON = 0.02
THIRD_OVER_FIRST = 3 / 5  # N/H of nearly isotropic light
_LEAST_FLUX = 0.03  # H/J below which N/H, which has a pole at 0, is not taken from the rays


@dataclass(frozen=True, eq=False)
class Face:
    """The light that leaves the gas through one of its faces, on any scale."""

    cosines: Floats  # falling from 1 to 0
    intensity: Floats  # by cosine and bin

    def flux_shares(self, count: int) -> tuple[Floats, Floats]:
        """Return `count` cosines, and the share of each bin's flux that leaves at each."""
        points, weights = np.polynomial.legendre.leggauss(2)
        steps = count // 2
        root = ((np.arange(steps)[:, None] + (points + 1) / 2) / steps).ravel()
        cosines = root**1.5  # closer near 0, where the shifts are small enough to stay in the line
        position = np.interp(-cosines, -self.cosines, np.arange(len(self.cosines)))
        ray = np.minimum(position.astype(int), len(self.cosines) - 2)
        upper = (position - ray)[:, None]
        flux = (1 - upper) * self.intensity[ray] + upper * self.intensity[ray + 1]
        flux *= (root**2 * np.tile(weights, steps))[:, None]
        return cosines, flux / flux.sum(axis=0)


@dataclass(frozen=True, eq=False)
class Closure:
    """Ratios of the intensity's moments, by node and bin."""

    eddington: Floats  # K/J
    skew: Floats  # N/H
    surface: Floats  # H/J at the outer edge
    inner: Face
    outer: Face


def isotropic_closure(grid: Grid) -> Closure:
    """Return the Eddington approximation."""
    bins = len(grid.centres)
    face = Face(np.array([1.0, 0.0]), np.ones((2, bins)))
    eddington = np.full((len(grid.zones.radius[::2]), bins), 1 / 3)
    return Closure(
        eddington,
        np.full_like(eddington, THIRD_OVER_FIRST),
        np.full(bins, 1 / math.sqrt(3)),
        face,
        face,
    )


def traced_closure(grid: Grid, intensity: Floats, resolution: float) -> Closure:
    """Return the closure that rays find when the gas scatters this mean intensity."""
    zones = grid.zones
    radius, area = zones.radius[::2].copy(), zones.area[:, None]
    intensity = np.maximum(intensity, 0)
    scattering = on_nodes(grid.scattering * area)
    gain = grid.redistributed(grid.photon_rates, on_nodes(zones.scatterers * area), intensity)
    scattered = intensity + (gain + grid.beam_source) / np.where(scattering > 0, scattering, 1)
    scattered = np.maximum(scattered, 0)
    sources = on_segments(grid.scattering) * [scattered[:-1], scattered[1:]]
    sources += on_segments(grid.emitted) / np.maximum(on_segments(area) / 2, 1e-100)

    crossing = math.ceil(_CAVITY_RAYS * resolution) if radius[0] > 0 else 0
    cosines = ray_cosines(
        radius, on_segments(zones.width), np.linspace(1, 0, crossing + 1)[:-1] ** 2
    )
    weights = np.array([angle_weights(cosines, power) for power in range(4)])
    velocity, depth = zones.velocity[::2].copy(), on_segments(grid.depth)
    (mean, flux, pressure, third), inward, outward = trace(
        cosines, weights, radius, velocity, grid.edges, depth, sources
    )
    eddington = np.maximum((pressure + _FAINT / 3) / (mean + _FAINT), _LEAST_EDDINGTON)
    mean = mean + _FAINT
    excess = (third - THIRD_OVER_FIRST * flux) / mean
    skew = THIRD_OVER_FIRST + excess * (flux / mean) / ((flux / mean) ** 2 + _LEAST_FLUX**2)
    outward += _FAINT
    surface = (weights[1, :, -1] @ outward) / (weights[0, :, -1] @ outward)
    outer = Face(cosines[:, -1], outward)
    inner = Face(cosines[: crossing + 1, 0], inward[: crossing + 1] + _FAINT) if crossing else outer
    return Closure(eddington, np.clip(skew, 0.1, 1), surface, inner, outer)

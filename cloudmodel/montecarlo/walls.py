"""Smooth the steps out of the sharp walls of cavities.

A wall of cubic cells has on average 1.5 times the area of the smooth one that it stands for,
however small the cells. Trapped photons mostly enter it by less than a cell, so they would be lost
that much sooner. A plane therefore cuts each cell along the wall, and the part beyond it holds the
gas of the neighbour on that side. Every cell keeps its centre, and the wall keeps its mean place.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

from cloudmodel.montecarlo.cells import WALL, Cells, source_cell
from cloudmodel.montecarlo.scattering import DAMPING

_CONTRAST = 100.0  # the least ratio of the optical depths on the two sides of a wall
_MOST_CONTRAST = 1e6  # a greater one counts as this, so that nearly empty cells act like empty ones
_BLUR = 1.25  # in cells: the σ of the Gaussian that smooths a wall
_WINDOW = 11  # the cells across which that blur reaches
# A distance has a slope of 1. Where the blurred one has less than this, the shape is not resolved.
_LEAST_SLOPE = 0.5
# A clump or a sheet that the blur dilutes below this keeps its steps, or its mass would change.
_SOLID = 0.85
_RAYS = 200
_THICK_A_TAU = 100.0  # thinner walls lose little by their steps


def with_smooth_walls(gas: Cells) -> Cells:
    """Return the gas with a plane in each cell that lies along a cavity's wall."""
    depth = gas.cells["depth"]
    is_near = _is_wall(*_extremes(depth, 3))
    is_near[source_cell(gas)] = False  # so that the source stays in its own gas
    if not is_near.any():
        return gas
    in_cavity = _cavities(gas)
    blurred = ndimage.gaussian_filter(~in_cavity, _BLUR, output=np.float32, mode="nearest")
    is_near &= ndimage.maximum_filter(blurred, 5) > _SOLID
    distance = _distance_outside(blurred)
    own = np.nonzero(is_near & (np.abs(distance) < 1))
    gradient = np.stack([np.gradient(distance, axis=axis)[own] for axis in range(3)], axis=-1)
    slope = np.linalg.norm(gradient, axis=-1)
    is_resolved = slope > _LEAST_SLOPE
    own, slope = tuple(index[is_resolved] for index in own), slope[is_resolved]

    walls, outward = np.zeros(len(slope), WALL), np.where(in_cavity[own], 1, -1)
    walls["normal"] = normal = gradient[is_resolved] * (outward / slope)[:, None]
    walls["distance"] = np.maximum(-outward * distance[own] / slope, 0)
    step = np.rint(normal / np.abs(normal).max(axis=-1, keepdims=True))
    walls["neighbour"] = np.clip(np.transpose(own) + step, 0, len(depth) - 1)
    sides = depth[own], depth[tuple(walls["neighbour"].T)]
    is_cut = _is_wall(*np.where(in_cavity[own], sides, sides[::-1]))
    wall_of = np.zeros(depth.shape, np.int32)
    wall_of[own] = is_cut * is_cut.cumsum()
    return gas._replace(walls=np.append(gas.walls, walls[is_cut]), wall_of=wall_of.reshape(-1))


def has_smeared_wall(gas: Cells) -> bool:
    """Say whether the source lies in a cavity whose thick wall rises in several steep steps.

    One plane in a cell cannot smooth those, as when the cells hold the means over their volumes.
    """
    rays = np.random.default_rng(0).normal(size=(_RAYS, 1, 3))
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    places = gas.source + rays * np.arange(2 * len(gas.cells))[:, None]
    within = np.clip(places, 0, len(gas.cells) - 0.5)
    seen = gas.cells[tuple(np.moveaxis(within.astype(int), -1, 0))]
    depth = seen["depth"] * np.all(np.abs(places - within) < 0.5, axis=-1).astype(float)
    is_thick = np.sum(DAMPING * depth / seen["speed"], axis=1) > _THICK_A_TAU
    # A step is ten times as deep as all the gas before it. In a smeared wall the next cell is much
    # deeper again, whereas in a sharp one of clumpy gas it is as often thinner.
    before, here, after = depth.cumsum(axis=1)[:, :-2], depth[:, 1:-1], depth[:, 2:]
    is_step = is_thick[:, None] & (here > np.maximum(10 * before, 1))
    rises, falls = (
        np.any(is_step & changes, axis=1).mean()
        for changes in (after > 1.5 * here, (after > 0) & (1.5 * after < here))
    )
    return bool(rises - falls > 0.25)


def _cavities(gas: Cells) -> NDArray[np.bool_]:
    """The cells that are thin for their surroundings, and are enclosed or lead to the source.

    The gas outside a shell is left out, or it would blur into the cavity where the shell is thin.
    """
    least, most = _extremes(gas.cells["depth"], _WINDOW)
    middle = np.sqrt(np.maximum(least, most / _MOST_CONTRAST)) * np.sqrt(most)
    regions, count = ndimage.label(gas.cells["depth"] <= middle)
    is_cavity = np.ones(count + 1, bool)
    for axis in range(3):
        is_cavity[regions.take([0, -1], axis)] = False
    is_cavity[regions[source_cell(gas)]] = True
    is_cavity[0] = False  # the label of all the opaque cells
    return is_cavity[regions]


def _distance_outside(blurred: NDArray[Any]) -> NDArray[Any]:
    """The distance in cells from the smooth wall, as far as two cells or so on either side.

    A Gaussian blur turns a step into an error function of that distance. It also draws a curved
    wall in by its mean curvature, which is half of the distance's Laplacian.
    """
    distance = special.ndtri(np.clip(blurred, 1e-6, 1 - 1e-6)) * np.float32(_BLUR)
    return distance - ndimage.laplace(distance, mode="nearest") * np.float32(_BLUR**2 / 2)


def _extremes(depth: NDArray[Any], window: int) -> tuple[NDArray[Any], NDArray[Any]]:
    return ndimage.minimum_filter(depth, window), ndimage.maximum_filter(depth, window)


def _is_wall(thin: NDArray[Any], opaque: NDArray[Any]) -> NDArray[np.bool_]:
    return opaque > np.maximum(_CONTRAST * thin, 1)

"""What a rough solution tells of where the grids need to be fine."""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.radiation import Radiation
from cloudmodel.transfer.zones import on_nodes, on_segments

_NEGLIGIBLE = 1e-4  # of the force, the time or the photons, beyond each end of the frequencies
_STRONG_LINE, _MOST_LINES = 5e-4, 16  # an H₂ line that takes this share of the photons is resolved
_LEAST_CELLS, _LEAST_BINS = 0.3, 0.6  # the least refinement, where few photons are


def bin_importance(radiation: Radiation) -> Floats:
    """Return each bin's largest share of any result."""
    grid, exposure = radiation.grid, radiation.exposure
    first_scattered = grid.beam.scattered.sum(axis=0)
    force = np.abs(on_segments(grid.depth) * radiation.flux).sum(axis=0) + first_scattered
    lost = (exposure * grid.destruction).sum(axis=0)
    # Photons that hardly ever scatter need no fine bins, so their time counts for less.
    scatterings = (exposure * grid.scattering).sum(axis=0)
    time = grid.zones.width @ exposure * np.minimum(scatterings, 1)
    # For the same reason, escaping and newly emitted photons have a small weight. They keep a
    # frequency on the grid only if they make up a tenth of all photons.
    passing = np.maximum(np.abs(radiation.intensity[-1]) / 2, grid.source.sum(axis=0))
    return np.max([_shares(force), _shares(time), np.abs(lost), 10 * _NEGLIGIBLE * passing], axis=0)


def occupied_span(
    radiation: Radiation, importance: Floats, widest: tuple[float, float]
) -> tuple[float, float]:
    """Return the frequencies that matter. They include the source's and the core of the line."""
    edges, core = radiation.grid.edges, radiation.grid.core
    matter = (importance.cumsum() > _NEGLIGIBLE) & (importance[::-1].cumsum()[::-1] > _NEGLIGIBLE)
    bins = [*matter.nonzero()[0].tolist(), core - 4, core + 4]
    low, high = edges[max(min(bins) - 1, 0)], edges[min(max(bins) + 2, len(edges) - 1)]
    return max(low, widest[0]), min(high, widest[1])


def strong_lines(radiation: Radiation) -> set[int]:
    """Return the H₂ lines that absorb the most.

    A line absorbs too much if it is averaged over a wide bin, and so shields the lines that the
    photons would reach after it. The solver therefore asks again once these lines are resolved.
    """
    grid = radiation.grid
    if not len(grid.line_cross_sections):
        return set()
    # Beside an unresolved line the computed intensity can be negative, so take its size.
    light = np.abs(radiation.exposure) + grid.beam_flux
    taken = (grid.zones.absorbers.transpose(0, 2, 1) @ light * grid.line_cross_sections).sum((1, 2))
    return {int(line) for line in np.argsort(-taken)[:_MOST_LINES] if taken[line] > _STRONG_LINE}


def cell_refinement(radiation: Radiation, intervals: int) -> Floats:
    """Return a factor on the density of cells, for each interval of the mesh."""
    grid, beam = radiation.grid, radiation.grid.beam
    force = _shares(on_segments(radiation.whole_force).repeat(2))
    lost = (radiation.exposure * grid.loss).sum(axis=1) + beam.destroyed + beam.absorbed
    shares = on_nodes(np.array([force, _shares(radiation.whole_time), np.abs(lost)]).T.copy())
    refinement = _refinement(shares.max(axis=1), _LEAST_CELLS)
    return np.interp(np.arange(intervals) + 0.5, grid.zones.place[::2], refinement)


def frequency_refinement(radiation: Radiation, importance: Floats) -> Floats:
    """Return frequencies, and a factor on the density of bins at each."""
    return np.array([radiation.grid.centres, _refinement(importance, _LEAST_BINS)])


def _shares(values: Floats) -> Floats:
    sizes = np.abs(values)
    return sizes / (sizes.sum() + 1e-300)


def _refinement(shares: Floats, least: float) -> Floats:
    """Return the density of cells that gives the least error for a given number of them.

    A cell's error is its share of the result times the square of its size, so the best density
    goes as the cube root of the share. It is smoothed over the neighbouring cells.
    """
    padded = shares.take(np.arange(-2, len(shares) + 2), mode="clip")
    nearby = np.maximum(padded[1:-1], np.maximum(padded[2:], padded[:-2]))
    refinement = np.cbrt(nearby / (0.3 * shares.max() + 1e-300)).clip(least, 1)
    return (refinement[:-2] + 2 * refinement[1:-1] + refinement[2:]) / 4

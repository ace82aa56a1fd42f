"""What a rough solution tells of where the grids need to be fine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.moments import Radiation
from cloudmodel.transfer.zones import on_nodes

_NEGLIGIBLE = 1e-4  # of the force, the time or the photons, beyond each end of the frequencies
_STRONG_LINE, _MOST_LINES = 5e-4, 16  # an H₂ line that takes this share of the photons is resolved
_LEAST_CELLS, _LEAST_BINS = 0.3, 0.6  # of the usual density, where next to nothing happens


def occupied_span(radiation: Radiation, widest: tuple[float, float]) -> tuple[float, float]:
    """Return the frequencies that matter. They include the source's and the core of the line."""
    grid, shares = radiation.grid, _shares_by_bin(radiation)
    matter = (np.cumsum(shares) > _NEGLIGIBLE) & (np.cumsum(shares[::-1])[::-1] > _NEGLIGIBLE)
    bins = np.append(np.flatnonzero(matter), [grid.core - 4, grid.core + 4])
    low, high = np.take(grid.edges, [bins.min() - 1, bins.max() + 2], mode="clip")
    return max(low, widest[0]), min(high, widest[1])


def strong_lines(radiation: Radiation) -> set[int]:
    """Return the H₂ lines that absorb the most.

    The mean over a wide bin overrates a line, which then hides those behind it. So ask again once
    these are resolved.
    """
    grid, zones = radiation.grid, radiation.grid.zones
    # Behind such a line, the parabolas can also swing below 0.
    radiation = replace(radiation, intensity=np.abs(radiation.intensity))
    taken = np.zeros(len(zones.absorbers))
    for line, (columns, areas) in enumerate(
        zip(zones.absorbers, grid.line_cross_sections, strict=True)
    ):
        depth = columns @ areas
        taken[line] = radiation.exposure(depth).sum() + np.sum(depth * grid.beam_flux)
    return {int(line) for line in np.argsort(-taken)[:_MOST_LINES] if taken[line] > _STRONG_LINE}


def cell_emphasis(radiation: Radiation, intervals: int) -> Floats:
    """Return a factor on the density of cells, for each interval of the mesh."""
    grid, beam = radiation.grid, radiation.grid.beam
    force = np.abs(radiation.force_by_segment)
    lost = radiation.exposure(grid.depth - grid.scattering).sum(axis=1)
    lost += on_nodes(beam.destroyed + beam.absorbed)
    shares = (
        _normalised(on_nodes(np.repeat(force, 2))),
        _normalised(radiation.time_by_node),
        np.abs(lost),
    )
    emphasis = _emphasis(np.max(shares, axis=0), _LEAST_CELLS)
    return np.interp(np.arange(intervals) + 0.5, grid.zones.place[::2], emphasis)


def frequency_emphasis(radiation: Radiation) -> Callable[[Floats], Floats]:
    """Return a function of frequency, that gives a factor on the density of bins."""
    emphasis = _emphasis(_shares_by_bin(radiation), _LEAST_BINS)
    return lambda frequency: np.interp(frequency, radiation.grid.centres, emphasis)


def _shares_by_bin(radiation: Radiation) -> Floats:
    grid = radiation.grid
    force = np.abs(radiation.force).sum(axis=0) + grid.beam.scattered.sum(axis=0)
    lost = radiation.exposure(grid.destruction).sum(axis=0)
    scatterings = radiation.exposure(grid.scattering).sum(axis=0)
    source = grid.beam.scattered.sum(axis=0) + grid.emitted.sum(axis=0)
    # Those that scatter hardly ever are carried along by the flow, and any bin can hold them.
    time = radiation.exposure(grid.zones.width).sum(axis=0) * np.minimum(scatterings, 1)
    rare = _NEGLIGIBLE * 10 * np.abs(radiation.escaping), _NEGLIGIBLE * 10 * source
    return np.max([_normalised(force), _normalised(time), np.abs(lost), *rare], axis=0)


def _normalised(values: Floats) -> Floats:
    return np.abs(values) / (np.abs(values).sum() + 1e-300)


def _emphasis(shares: Floats, least: float) -> Floats:
    """A cell's error goes as its share and the square of its size, which sets the best sizes."""
    padded = np.pad(shares, 2, mode="edge")
    nearby = np.maximum(padded[1:-1], np.maximum(padded[2:], padded[:-2]))
    emphasis = np.clip(np.cbrt(nearby / (0.3 * shares.max() + 1e-300)), least, 1)
    return np.convolve(emphasis, [0.25, 0.5, 0.25], "valid")

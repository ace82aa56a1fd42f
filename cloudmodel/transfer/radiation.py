"""A solution on one grid, by moments or by rays, and the totals that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.grid import Grid
from cloudmodel.transfer.zones import Zones


@dataclass(frozen=True, eq=False)
class Radiation:
    """The scattered light. J and F = r²H count the photons of a bin, in units of the source's."""

    grid: Grid
    intensity: Floats  # J: [node, bin]
    flux: Floats  # F: [segment, bin]
    force: Floats  # [half]
    time: Floats  # [half]: what a photon spends there, in R/c
    escaped: float
    # The photons that enter the empty cavity, and the cosines at which they do: [direction].
    into_cavity: Floats
    cavity_cosines: Floats

    @cached_property
    def exposure(self) -> Floats:
        """r²J in [half, bin]. Times an optical depth, it counts the photons that it takes."""
        nodes = (np.arange(len(self.force)) + 1) // 2
        return self.grid.zones.area[:, None] * self.intensity[nodes]

    @cached_property
    def whole_force(self) -> Floats:
        """The force on each half, with that of the unscattered light."""
        beam = self.grid.beam
        return self.force + beam.scattered.sum(axis=1) + beam.destroyed + beam.absorbed

    @property
    def whole_time(self) -> Floats:
        """The time in each half, with that of the unscattered light."""
        return self.time + self.grid.beam.path

    def totals(self) -> Floats:
        """Return M_F, the escaped, destroyed and absorbed shares, and the trapping time."""
        grid, beam = self.grid, self.grid.beam
        crossings = 2 * self.into_cavity @ self.cavity_cosines + (grid.medium.emission is None)
        return np.array(
            [
                self.whole_force.sum(),
                self.escaped + beam.escaped.sum(),
                np.vdot(self.exposure, grid.destruction) + beam.destroyed.sum(),
                (grid.zones.absorption @ self.exposure).sum() + beam.absorbed.sum(),
                self.whole_time.sum() + crossings * grid.zones.radius[0],
            ]
        )


def time_in_holes(zones: Zones, cosines: Floats, photons: Floats) -> Floats:
    """Return the time that photons spend in each half, when they leave the wall through a hole."""
    first = 2 * zones.wall + 2
    radius, width = zones.radius[first:], zones.width[first:]
    added = width * (radius[1:] + radius[:-1])  # to r², in each half
    chord = np.sqrt((radius[0] * cosines[:, None]) ** 2 + np.append(0, added.cumsum()))
    return np.append(np.zeros(first), photons @ (added / (chord[:, 1:] + chord[:, :-1] + 1e-300)))

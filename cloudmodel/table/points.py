"""The numbers that decide the M_F of a smooth cloud."""

from typing import NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats

# The H₂ lines count in three groups, by their distance from Lyα in km/s: R(6), P(5) and the rest.
GROUP_EDGES = (55.0, 250.0)
# The smallest cavity for which the table knows an HII region or holes.
LEAST_FILLED_CAVITY = 1e-3


class Point(NamedTuple):
    """A smooth cloud, or an array of them. A turbulent one is rescaled first."""

    temperature: Floats  # K
    tau: Floats  # at line centre
    absorption: Floats  # τ_abs
    destruction: Floats  # p_d
    velocity: Floats  # km/s
    source_width: Floats  # km/s
    cavity: Floats
    source_size: Floats
    recoil: Floats  # 1 or 0
    # Σ strength × N_H2 σ₀ over each group of lines:
    near_lines: Floats
    middle_lines: Floats
    far_lines: Floats
    excitation: Floats  # the far lines' strength over that in LTE, which sets their pattern
    ionised: Floats  # 1 if the cavity holds an HII region, and otherwise 0
    cavity_dust: Floats  # the radial optical depth of that region's dust
    open_fraction: Floats

    @property
    def line_depth(self) -> Floats:
        """The depth of all H₂ lines together."""
        return self.near_lines + self.middle_lines + self.far_lines


def line_groups(velocity: Floats) -> Floats:
    """Return m[group, line], which is 1 where a line at this velocity belongs to the group."""
    return 1.0 * (np.searchsorted(GROUP_EDGES, np.abs(velocity)) == np.arange(3)[:, None])

"""The H₂ lines as absorbers at their own wavelengths, for the solver and for Monte Carlo."""

from dataclasses import dataclass

import numpy as np

from atomic.dataset import AtomicData
from atomic.plumbing.quantities import Floats
from cloudmodel.cloud import Cloud
from cloudmodel.destruction import total_destruction


@dataclass(frozen=True, eq=False)
class Lines:
    """H₂ lines. Each has the Voigt profile of a molecule, whose Doppler width is Lyα's over √2.

    At x Doppler widths (those of Lyα) a line's opacity is n_H2 × strength × σ₀ √2 H(a, u), with
    u = √2 (x + velocity/b) and a = √2 a_Lyα decay_rate/A_Lyα.
    """

    velocity: Floats  # of each line from Lyα, in km/s, positive to the red
    decay_rate: Floats  # of each line's upper level, in 1/s
    # Per molecule: f(v, J) × (oscillator strength over Lyα's) × (1 − the share re-emitted).
    strength: Floats  # a row per line, and then the shape of the gas


NO_LINES = Lines(np.zeros(0), np.zeros(0), np.zeros(0))


def losses(cloud: Cloud, data: AtomicData) -> tuple[Floats, Lines]:
    """Return the p_d that acts at every scattering, and the lines that absorb beside it."""
    return total_destruction(cloud, data), NO_LINES

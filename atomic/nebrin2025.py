"""The rate formulas of Nebrin et al. 2025 (MNRAS 537, 1646), as printed. T in K, rates in cm³/s."""

import numpy as np

from atomic.plumbing.quantities import Floats

CITATION = "Nebrin et al. 2025, MNRAS 537, 1646"


def hydrogen_rate(T: Floats) -> Floats:
    """Eq. 108: a fit to the authors' close-coupling calculation, good to 4.6% from 1 to 1e5 K."""
    cold = 4.1e-11 * np.exp(-((1.6 / T) ** 0.75) - 0.15 * T)
    return cold + (1.6e-10 + 1.57e-12 * T**1.1) / (8.9 * T**-0.55 + 0.078 * T**0.35) ** 2


def helium_rate(T: Floats) -> Floats:
    """Eq. 106: the rounded integral of the power law of Ryan et al. 1977."""
    return 2.6e-9 * (T / 100) ** 0.315


def molecule_rate(T: Floats) -> Floats:
    """Eq. 107: half the integral of the power law that the paper quotes for it."""
    return 1.7e-9 * (T / 100) ** 0.3


def proton_rate(T: Floats) -> Floats:
    """Eq. 104: a fit to Struensee & Cohen 1988, to 2p½ and to 2p³⁄₂."""
    y = np.log10(T)
    down = 6.98e-3 / np.sqrt(T) * (1 + 0.993 * y) * np.exp(-((601 / T) ** 0.406))
    return down + 10 ** (-7.69 + 1.21 * y + 0.455 * y**2 - 0.199 * y**3 + 0.0182 * y**4)


def electron_rate(T: Floats) -> Floats:
    """Eq. 105, which is ten times too low: it inherits an error from Janev et al. 1987."""
    return 5e-5 / (1 + (T / 100) ** 0.45) * np.exp(-((2.5 / T) ** 2))


def h2_line_destruction(T: Floats) -> Floats:
    """Eq. 110: a fit to the destruction probability by H₂ lines, per n(H₂)/n(HI)."""
    populations = 33 * np.exp(-14540 / T) + 13 * np.exp(-15564 / T)
    return np.minimum(populations / (46 + 1e3 * np.exp(-((1e3 / T) ** 1.5))), 1.3e-3)


RATES = {
    "H": hydrogen_rate,
    "He": helium_rate,
    "H2": molecule_rate,
    "p": proton_rate,
    "e": electron_rate,
}

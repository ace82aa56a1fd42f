"""The Lyα line in gas at temperature T (K), with the coefficients of Nebrin et al. 2025."""

from typing import TypeVar

import numpy as np

from atomic.constants import BOLTZMANN, HYDROGEN_MASS, KM_PER_S
from atomic.plumbing.quantities import Floats

Real = TypeVar("Real", float, Floats)

# At 100 K.
THERMAL_SPEED = (2 * BOLTZMANN * 100 / HYDROGEN_MASS) ** 0.5 / KM_PER_S  # km/s
VOIGT_PARAMETER = 4.7e-3
LINE_CENTRE_CROSS_SECTION = 5.88e-13  # cm²
RECOIL_PARAMETER = 2.54e-3


def thermal_speed(temperature: Real) -> Real:
    """Return b = (2kT/m_H)^½ in km/s."""
    return THERMAL_SPEED / np.sqrt(100 / temperature)


def voigt_parameter(temperature: Real) -> Real:
    """Return a, half the natural width over the Doppler width (Eq. 6)."""
    return VOIGT_PARAMETER * np.sqrt(100 / temperature)


def line_centre_cross_section(temperature: Real) -> Real:
    """Return σ₀ in cm² (Eq. 5)."""
    return LINE_CENTRE_CROSS_SECTION * np.sqrt(100 / temperature)


def recoil_parameter(temperature: Real) -> Real:
    """Return x̄ = hΔν_D/2kT, the mean loss to recoil per scattering, in Doppler widths (Eq. 3)."""
    return RECOIL_PARAMETER * np.sqrt(100 / temperature)

"""Seaton's (1955) impact-parameter cross-sections for protons and electrons.

In atomic units, for a relative speed v, a gap ΔE and a squared dipole d²,

    P(b) = (4/3) d² (ΔE/v²)² [K₀²(x) + K₁²(x)],    x = b ΔE/v,
    σ = π b₁²/2 + (8π/3) (d²/v²) x₁ K₀(x₁) K₁(x₁),    where P(b₁) = ½.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import k0, k1

from atomic.constants import ATOMIC_SPEED, BOHR_RADIUS, HARTREE, PLANCK
from atomic.cross_sections import TabulatedCrossSection, collision_energy
from atomic.errors import InputError
from atomic.partners import declared
from atomic.plumbing.quantities import Floats

# The gap from 2s in Hz, and d² in atomic units.
CHANNELS = {"2p1/2": (1057.85e6, 9.0), "2p3/2": (9911.2e6, 18.0)}

# Energies outside this grid add nothing to the rates between 1 and 1e5 K.
_ENERGY = np.logspace(-8, 3, 1101)  # eV


def seaton_cross_section(
    partner: str, channels: tuple[str, ...] = tuple(CHANNELS)
) -> TabulatedCrossSection:
    """Return the cross-section for "p" or "e", summed over the fine-structure channels."""
    if declared(partner).model != "seaton":
        raise InputError(f"Seaton's method is for singly charged partners, not for {partner}")
    area = sum(_channel(partner, *CHANNELS[channel]) for channel in channels)
    source = f"Seaton 1955, impact-parameter method, to {' and '.join(channels)}"
    return TabulatedCrossSection(partner, _ENERGY, area, source=source)


def _channel(partner: str, frequency: float, dipole_squared: float) -> Floats:
    gap = PLANCK * frequency / HARTREE
    # P(b₁) = ½ can be solved for the speed at a given x₁, so a grid in x₁ needs no root finding.
    x = np.geomspace(40, 1e-9, 2000)
    speed = (8 / 3 * dipole_squared * gap**2 * (k0(x) ** 2 + k1(x) ** 2)) ** 0.25
    close = math.pi / 2 * (x * speed / gap) ** 2
    distant = 8 * math.pi / 3 * dipole_squared / speed**2 * x * k0(x) * k1(x)
    energy = collision_energy(partner, speed * ATOMIC_SPEED)
    curve = CubicSpline(np.log(energy), np.log(close + distant), extrapolate=False)
    return np.exp(curve(np.log(_ENERGY))) * BOHR_RADIUS**2

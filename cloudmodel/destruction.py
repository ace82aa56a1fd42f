"""The probability p_d that a Lyα photon is destroyed in one scattering."""

from typing import Any

import numpy as np

from atomic.dataset import AtomicData, interpolated_line_destruction, interpolated_rate
from cloudmodel.cloud import Cloud
from cloudmodel.turbulence import clumping_factor

# Transition rates in s⁻¹, as collected by Nebrin et al. 2025.
A_LYMAN_ALPHA = 6.265e8
A_TWO_PHOTON = 8.2206
A_2P_TO_2S = 8.78e-7  # from 2p³⁄₂, which holds 2/3 of the 2p atoms
A_2S_TO_2P = 1.597e-9
CMB_2S_TO_2P = 9.3e-6  # at redshift 0

PARTNER_DENSITIES = {
    "H": "density_HI",
    "He": "density_HeI",
    "H2": "density_H2",
    "p": "density_HII",
    "e": "density_HII",
}


def two_photon_probability(collisions: Any, redshift: Any) -> Any:
    """Return the chance that an atom in 2p ends in 2s and decays by two photons.

    ``collisions`` is the rate of 2s → 2p collisions in s⁻¹. By detailed balance, collisions and
    the CMB drive 2p → 2s at a third of their rate the other way.
    """
    driven = collisions + CMB_2S_TO_2P * (1 + redshift)
    into_2s = (2 * A_2P_TO_2S + driven) / 3
    out_of_2s = A_TWO_PHOTON + A_2S_TO_2P + driven
    return into_2s / (A_LYMAN_ALPHA / A_TWO_PHOTON * out_of_2s + into_2s)


def collision_rates(cloud: Cloud, data: AtomicData) -> dict[str, Any]:
    """Return each partner's rate of 2s → 2p collisions (s⁻¹), raised by turbulent clumping."""
    clumping = clumping_factor(cloud.mach, cloud.driving)
    return {
        partner: clumping
        * getattr(cloud, name)
        * interpolated_rate(data, partner, cloud.temperature)
        for partner, name in PARTNER_DENSITIES.items()
    }


def molecular_ratio(cloud: Cloud) -> Any:
    """Return n(H₂)/n(HI): from the densities where both are given, else from the columns."""
    has_densities = (cloud.density_H2 > 0) & (cloud.density_HI > 0)
    molecules = np.where(has_densities, cloud.density_H2, cloud.column_H2)
    atoms = np.where(has_densities, cloud.density_HI, cloud.column_HI)
    return molecules / np.where(atoms > 0, atoms, np.inf)  # without atoms nothing scatters


def total_destruction(cloud: Cloud, data: AtomicData) -> Any:
    """Return p_d: two-photon decay plus absorption in the H₂ lines."""
    collisions = sum(collision_rates(cloud, data).values())
    lines = interpolated_line_destruction(data, cloud.temperature) * molecular_ratio(cloud)
    return two_photon_probability(collisions, cloud.redshift) + lines

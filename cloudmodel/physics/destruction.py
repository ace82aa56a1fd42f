"""The probability p_d that a Lyα photon is destroyed in one scattering.

The functions of plain floats serve arrays too, and the compiled and exported code is made of them.
"""

import numpy as np
from numpy.typing import NDArray

from atomic.constants import HELIUM_MASS, HYDROGEN_MASS
from atomic.dataset import (
    AtomicData,
    interpolated_line_destruction,
    interpolated_rate,
    interpolated_shares,
)
from atomic.partners import PARTNER_DENSITIES
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.turbulence import clumping_factor

Mask = NDArray[np.bool_]

# Transition rates in s⁻¹, as collected by Nebrin et al. 2025.
A_LYMAN_ALPHA = 6.265e8
A_TWO_PHOTON = 8.2206
A_2P_TO_2S = 8.78e-7  # from 2p³⁄₂, which holds 2/3 of the 2p atoms
A_2S_TO_2P = 1.597e-9
CMB_2S_TO_2P = 9.3e-6  # at redshift 0 (Eq. 103)

# For want of rates between molecules, H₂ collides as He does, but at its own thermal speed.
HELIUM_PER_MOLECULE = (2 * HELIUM_MASS / (HELIUM_MASS + 2 * HYDROGEN_MASS)) ** 0.5
# The H₂ levels are in LTE at this density (cm⁻³).
LTE_DENSITY = 1e20


def two_photon_probability(collisions: Floats, redshift: Floats) -> Floats:
    """Return the chance that an atom in 2p ends in 2s and decays by two photons (Eqs. 96–101).

    ``collisions`` is the rate of 2s → 2p collisions in s⁻¹. By detailed balance, collisions and
    the CMB drive 2p → 2s at a third of their rate the other way.
    """
    driven = collisions + CMB_2S_TO_2P * (1 + redshift)
    into_2s = (2 * A_2P_TO_2S + driven) / 3
    out_of_2s = A_TWO_PHOTON + A_2S_TO_2P + driven
    return into_2s / (A_LYMAN_ALPHA / A_TWO_PHOTON * out_of_2s + into_2s)


def collision_rates(cloud: Cloud, data: AtomicData) -> dict[str, Floats]:
    """Return each partner's rate of 2s → 2p collisions (s⁻¹; Eq. 109), raised by clumping."""
    clumping = clumping_factor(cloud.mach, cloud.driving)
    return {
        partner: clumping
        * getattr(cloud, name)
        * interpolated_rate(data, partner, cloud.temperature)
        for partner, name in PARTNER_DENSITIES.items()
    }


def h2_per_atom(
    column_HI: Floats, column_H2: Floats, density_HI: Floats, density_H2: Floats
) -> Floats:
    """Return n(H₂)/n(HI): from the densities where both are given, else from the columns."""
    has_densities = (density_H2 > 0) & (density_HI > 0)
    molecules = np.where(has_densities, density_H2, column_H2)
    atoms = np.where(has_densities, density_HI, column_HI)
    return molecules / np.where(atoms > 0, atoms, np.inf)  # without atoms nothing scatters


def has_density(density_HI: Floats, density_H2: Floats) -> Mask:
    """Return where the cloud says how dense its hydrogen is. Elsewhere H₂ is taken in LTE."""
    return (density_HI > 0) | (density_H2 > 0)


def colliders(
    ratio: Floats, density_HI: Floats, density_H2: Floats, density_HeI: Floats, clumping: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the densities that excite H₂: of H, of He, and of the He that stands in for H₂.

    Either density of hydrogen follows from the other and from ``ratio``, n(H₂)/n(HI). Clumping
    raises them, as in all collision rates (§2.4.7): thin gas excites a level in proportion to its
    density, so that this gives the mean over the mass.
    """
    atoms = np.where(density_HI > 0, density_HI, density_H2 / np.where(ratio > 0, ratio, np.inf))
    molecules = np.where(density_H2 > 0, density_H2, ratio * density_HI)
    hydrogen = np.where(has_density(density_HI, density_H2), clumping * atoms, LTE_DENSITY)
    return (
        np.minimum(hydrogen, LTE_DENSITY),
        np.minimum(clumping * density_HeI, LTE_DENSITY),
        np.minimum(clumping * HELIUM_PER_MOLECULE * molecules, LTE_DENSITY),
    )


def molecular_ratio(cloud: Cloud) -> Floats:
    """Return a cloud's n(H₂)/n(HI). Turbulence leaves it as it is (§2.4.7)."""
    return h2_per_atom(cloud.column_HI, cloud.column_H2, cloud.density_HI, cloud.density_H2)


def cloud_colliders(cloud: Cloud) -> tuple[Floats, Floats, Floats]:
    """Return a cloud's ``colliders``."""
    densities = cloud.density_HI, cloud.density_H2, cloud.density_HeI
    return colliders(molecular_ratio(cloud), *densities, clumping_factor(cloud.mach, cloud.driving))


def line_sum(cloud: Cloud, data: AtomicData, weights: Floats) -> Floats:
    """Return Σ weight × f(v, J) over the data's list of lines, at the cloud's densities."""
    hydrogen, helium, molecules = cloud_colliders(cloud)
    rows = np.flatnonzero(weights)
    shares = interpolated_shares(data, rows, cloud.temperature, hydrogen, helium + molecules)
    return sum((weights[row] * f for row, f in zip(rows, shares, strict=True)), np.zeros(()))


def two_photon_destruction(cloud: Cloud, data: AtomicData) -> Floats:
    """Return a cloud's p_d without the H₂ lines."""
    collisions = sum(collision_rates(cloud, data).values(), np.zeros(()))
    return two_photon_probability(collisions, cloud.redshift)


def line_destruction(cloud: Cloud, data: AtomicData) -> Floats:
    """Return the p_d of the H₂ lines near Lyα, as if they were at its centre (Eq. 110)."""
    ratio = molecular_ratio(cloud)
    if data.h2_lines is None or not ratio.any():
        return ratio * interpolated_line_destruction(data, cloud.temperature)
    return ratio * line_sum(cloud, data, data.h2_lines.central_weight)


def total_destruction(cloud: Cloud, data: AtomicData) -> Floats:
    """Return p_d in the paper's form (Eq. 111): two-photon decay plus the near H₂ lines."""
    return two_photon_destruction(cloud, data) + line_destruction(cloud, data)

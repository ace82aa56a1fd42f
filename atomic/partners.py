"""The particles that turn H(2s) into H(2p) by collision (Eq. 109 of Nebrin et al. 2025)."""

from dataclasses import dataclass
from typing import Literal

from atomic.constants import ELECTRON_MASS, HELIUM_MASS, HYDROGEN_MASS, PROTON_MASS
from atomic.errors import InputError


@dataclass(frozen=True)
class Partner:
    """One partner. The rules, the config's keys, the flags and the figures follow from it."""

    mass: float  # g
    density: str  # the name of its number density
    label: str  # in figures
    # Its built-in cross-section; see atomic.collisions.
    model: Literal["reconstructed", "power_law", "seaton"]


DECLARED = {
    "H": Partner(HYDROGEN_MASS, "density_HI", "H(1s)", "reconstructed"),
    "He": Partner(HELIUM_MASS, "density_HeI", "He", "power_law"),
    "H2": Partner(2 * HYDROGEN_MASS, "density_H2", "H$_2$", "power_law"),
    "p": Partner(PROTON_MASS, "density_HII", "p", "seaton"),
    "e": Partner(ELECTRON_MASS, "density_HII", "e", "seaton"),
}
PARTNERS = tuple(DECLARED)
PARTNER_DENSITIES = {name: partner.density for name, partner in DECLARED.items()}


def declared(partner: str) -> Partner:
    """Return the partner of that name."""
    if partner not in DECLARED:
        raise InputError(f"partner must be one of {', '.join(PARTNERS)}, not {partner!r}")
    return DECLARED[partner]


def partner_mass(partner: str) -> float:
    """Return the partner's mass in g."""
    return declared(partner).mass


def reduced_mass(partner: str) -> float:
    """Return the reduced mass of the partner and a hydrogen atom, in g."""
    return 1 / (1 / partner_mass(partner) + 1 / HYDROGEN_MASS)

"""The particles that turn H(2s) into H(2p) by collision."""

from atomic.constants import ELECTRON_MASS, HELIUM_MASS, HYDROGEN_MASS, PROTON_MASS
from atomic.errors import InputError

_MASSES = {
    "H": HYDROGEN_MASS,
    "He": HELIUM_MASS,
    "H2": 2 * HYDROGEN_MASS,
    "p": PROTON_MASS,
    "e": ELECTRON_MASS,
}
PARTNERS = tuple(_MASSES)


def partner_mass(partner: str) -> float:
    """Return the partner's mass in g."""
    if partner not in _MASSES:
        raise InputError(f"partner must be one of {', '.join(PARTNERS)}, not {partner!r}")
    return _MASSES[partner]


def reduced_mass(partner: str) -> float:
    """Return the reduced mass of the partner and a hydrogen atom, in g."""
    return 1 / (1 / partner_mass(partner) + 1 / HYDROGEN_MASS)

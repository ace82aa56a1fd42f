"""The built-in description of each collision partner, in both atomic-data sets."""

import math
from collections.abc import Callable

from astropy.table import Table

from atomic.cross_sections import PowerLawCrossSection
from atomic.errors import InputError
from atomic.nebrin2025 import CITATION, RATES
from atomic.partners import declared
from atomic.plumbing.resources import resource
from atomic.rates import RateFormula, RateModel
from atomic.reconstructed_hydrogen import effective_cross_section
from atomic.seaton import seaton_cross_section

POWER_LAWS = resource("data/cross_sections/power_laws.ecsv")


def builtin_rate_model(partner: str, atomic_data: str = "default") -> RateModel:
    """Return a partner's cross-section ("default") or printed formula ("nebrin2025")."""
    model = declared(partner).model
    if atomic_data != "nebrin2025":
        return _CROSS_SECTIONS[model](partner)
    if partner not in RATES:
        raise InputError(f"{CITATION} has no rate for the partner {partner}")
    measured = _power_law(partner) if model == "power_law" else None
    return RateFormula(RATES[partner], f"{CITATION}, formula as printed", measured)


def _reconstructed(partner: str) -> RateModel:
    if partner != "H":
        raise InputError(f"no cross-section has been reconstructed for the partner {partner}")
    return effective_cross_section()


def _power_law(partner: str) -> PowerLawCrossSection:
    for row in Table.read(POWER_LAWS):
        if row["partner"] == partner:
            area, beta, speed, slowest = map(float, row["area", "beta", "speed", "measured_from"])
            return PowerLawCrossSection(
                partner, area, beta, speed, (slowest, math.inf), str(row["source"])
            )
    raise InputError(f"{POWER_LAWS.name} has no row for the partner {partner}")


_CROSS_SECTIONS: dict[str, Callable[[str], RateModel]] = {
    "reconstructed": _reconstructed,
    "power_law": _power_law,
    "seaton": seaton_cross_section,
}

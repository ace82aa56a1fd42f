"""The built-in description of each collision partner, in both atomic-data sets."""

import math

from astropy.table import Table

from atomic.cross_sections import PowerLawCrossSection
from atomic.effective import effective_cross_section
from atomic.nebrin2025 import CITATION, RATES
from atomic.plumbing.resources import resource
from atomic.rates import RateFormula, RateModel
from atomic.seaton import seaton_cross_section

POWER_LAWS = resource("data/cross_sections/power_laws.ecsv")


def builtin_rate_model(partner: str, atomic_data: str = "default") -> RateModel:
    """Return a partner's cross-section ("default") or printed formula ("nebrin2025")."""
    power_law = _power_law(partner)
    if atomic_data == "nebrin2025":
        source = f"{CITATION}, formula as printed"
        return RateFormula(RATES[partner], source, power_law)
    if power_law is not None:
        return power_law
    return effective_cross_section() if partner == "H" else seaton_cross_section(partner)


def _power_law(partner: str) -> PowerLawCrossSection | None:
    for row in Table.read(POWER_LAWS):
        if row["partner"] == partner:
            area, beta, speed, slowest = map(float, row["area", "beta", "speed", "measured_from"])
            return PowerLawCrossSection(
                partner, area, beta, speed, (slowest, math.inf), str(row["source"])
            )
    return None

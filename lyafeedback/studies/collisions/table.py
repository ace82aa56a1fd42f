"""All partners' cross-sections and rates side by side."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.partners import PARTNERS
from lyafeedback.studies.grids import stacked


def tabulate(settings: Mapping[str, Any], rates: Table, **cross_sections: Table) -> Table:
    """Return σ against energy and k against temperature, and how much of each is extrapolated."""
    names = ("quantity", "partner", "x", "value", "outside_share")
    rates = rates[::5]
    parts = []
    for partner in PARTNERS:
        table = cross_sections[partner]
        outside = 1.0 - table["within_data"]
        parts.append(("cross_section", partner, table["energy"], table["cross_section"], outside))
        share = rates[f"{partner}_outside_share"]
        parts.append(("rate", partner, rates["temperature"], rates[partner], share))
    table = stacked(dict(zip(names, part, strict=True)) for part in parts)
    table["x"].description = "centre-of-mass energy in eV, or temperature in K"
    table["value"].description = "cross-section in cm2, or rate in cm3/s"
    table.meta["partner_sources"] = rates.meta["partner_sources"]
    table.meta["assumes"] = (
        "The rates are Maxwellian averages, with all partners at one temperature."
    )
    return table

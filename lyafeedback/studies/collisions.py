"""All partners' cross-sections and rates side by side."""

from collections.abc import Mapping

from astropy.table import Table

from atomic.partners import PARTNERS
from lyafeedback.studies.grids import stacked


def merged_rates(tables: Mapping[str, Table]) -> Table:
    """Put the partners' rates side by side, followed by their extrapolated shares."""
    merged = Table([next(iter(tables.values()))["temperature"]])
    for partner, table in tables.items():
        merged[partner] = table["rate"]
    for partner, table in tables.items():
        merged[f"{partner}_outside_share"] = table["outside_share"]
    merged.meta["partner_sources"] = {name: table.meta["source"] for name, table in tables.items()}
    return merged


def collisions_table(rates: Table, cross_sections: Mapping[str, Table]) -> Table:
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
    merged = stacked(dict(zip(names, part, strict=True)) for part in parts)
    merged["x"].description = "centre-of-mass energy in eV, or temperature in K"
    merged["value"].description = "cross-section in cm2, or rate in cm3/s"
    merged.meta["partner_sources"] = rates.meta["partner_sources"]
    return merged

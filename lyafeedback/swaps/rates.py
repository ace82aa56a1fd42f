"""Each partner's rate, from the cross-section, power law or rate table that the config names."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.collisions import builtin_rate_model
from atomic.cross_sections import PowerLawCrossSection, TabulatedCrossSection
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.rates import TEMPERATURES, RateModel, RateTable, warn_of_extrapolation
from lyafeedback.config.locations import located, reading_options
from lyafeedback.config.objects import quantities

_ENDS = ("below", "above")
_DRAWN_ENERGIES = np.logspace(-5, 2, 141)  # eV
_MOST_DRAWN_POINTS = 5000


def rate_model(partner: str, entry: Mapping[str, Any], atomic_data: str = "default") -> RateModel:
    """Return what an entry of ``cross_sections`` describes; an empty one is the built-in."""
    if "power_law" in entry:
        law = quantities(entry["power_law"])
        law["measured"] = tuple(law.get("measured", (0, math.inf)))
        return PowerLawCrossSection(partner, **law, source=entry.get("source", "A given power law"))
    if "rate_table" in entry:
        return _rate_table(partner, entry["rate_table"])
    if "file" in entry or "url" in entry:
        return _cross_section(partner, entry)
    return builtin_rate_model(partner, atomic_data)


def rate_table(partner: str, model: RateModel, temperature: Floats, scale: float = 1.0) -> Table:
    """Return the rate, and the share of it that is extrapolated, against temperature."""
    rate, share = model.rate_and_outside_share(temperature)
    warn_of_extrapolation(partner, temperature, share)
    table = Table(
        {"temperature": temperature, "rate": scale * rate, "outside_share": share},
        units={"temperature": "K", "rate": "cm3/s"},
        descriptions={
            "outside_share": "share of the rate from beyond the measured or computed data"
        },
    )
    table.meta["source"] = model.source + (f", times {scale:g}" if scale != 1 else "")
    return table


def partner_tables(partner: str, settings: Mapping[str, Any]) -> tuple[Table, Table]:
    """Return a partner's rates, and its cross-section (without rows, if there is only a rate)."""
    entry = settings["cross_section"] or {}
    scale = entry.get("scale", 1.0)
    try:
        model = rate_model(partner, entry, settings["atomic_data"])
    except InputError as error:
        raise InputError(f"cross_sections.{partner}: {error}") from None
    rates = rate_table(partner, model, TEMPERATURES, scale)
    energy, area, known = _sampled(model)
    cross_section = Table(
        {"energy": energy, "cross_section": scale * area, "within_data": known},
        units={"energy": "eV", "cross_section": "cm2"},
        descriptions={"energy": "centre of mass"},
        meta={"source": rates.meta["source"]},
    )
    return rates, cross_section


def merged_rates(tables: Mapping[str, Table]) -> Table:
    """Put the partners' rates side by side, followed by their extrapolated shares."""
    merged = Table([next(iter(tables.values()))["temperature"]])
    for partner, table in tables.items():
        merged[partner] = table["rate"]
    for partner, table in tables.items():
        merged[f"{partner}_outside_share"] = table["outside_share"]
    merged.meta["partner_sources"] = {name: table.meta["source"] for name, table in tables.items()}
    return merged


def _cross_section(partner: str, entry: Mapping[str, Any]) -> TabulatedCrossSection:
    from lyafeedback.reading.cross_sections import read_cross_section

    read = read_cross_section(located(entry), partner, **reading_options(entry, *_ENDS, "scale"))
    source = entry.get("source", read.source)
    return TabulatedCrossSection(partner, read.energy, read.area, source=source, **_ends(entry))


def _rate_table(partner: str, entry: Mapping[str, Any]) -> RateTable:
    from lyafeedback.reading.atomic_tables import read_rate_table

    read = read_rate_table(located(entry), partner=partner, **reading_options(entry, *_ENDS))
    source = entry.get("source", read.meta["source"])
    return RateTable(read["temperature"], read["rate"], source=source, **_ends(entry))


def _ends(entry: Mapping[str, Any]) -> dict[str, str]:
    return {side: entry[side] for side in _ENDS if side in entry}


def _sampled(model: RateModel) -> tuple[Floats, Floats, Any]:
    if isinstance(model, TabulatedCrossSection):
        # This table is for drawing; the rate has used every point.
        count = model.energy.size
        rows = np.linspace(0, count - 1, min(count, _MOST_DRAWN_POINTS)).round().astype(int)
        return model.energy[rows], model.area[rows], np.ones(rows.size, bool)
    if isinstance(model, PowerLawCrossSection):
        low, high = model.measured_energies
        energy = _DRAWN_ENERGIES
        return energy, model.at(energy), (energy >= low) & (energy <= high)
    return np.empty(0), np.empty(0), np.empty(0, bool)

"""The H₂ lines and their term, from the levels, lines and populations that the config names."""

from collections.abc import Callable, Mapping
from typing import Any

from astropy.table import Table

from atomic.h2.levels import builtin_levels
from atomic.h2.line_table import builtin_departures, builtin_lines, line_destruction
from atomic.nebrin2025 import CITATION, h2_line_destruction
from atomic.rates import TEMPERATURES
from lyafeedback.config.locations import read_entry
from lyafeedback.reading.atomic_tables import read_h2_levels, read_h2_lines
from lyafeedback.reading.h2_rates import read_h2_populations


def h2_lines_table(settings: Mapping[str, Any]) -> Table:
    """Return p_d per n(H₂)/n(HI), the absorbing levels' populations and the paper's fit."""
    h2 = settings["h2"]

    def chosen(key: str, reader: Callable[..., Table], builtin: Callable[[], Table]) -> Table:
        return read_entry(reader, h2[key]) if h2.get(key) else builtin()

    levels = chosen("levels", read_h2_levels, builtin_levels)
    lines = chosen("lines", read_h2_lines, builtin_lines)
    departures = chosen("populations", read_h2_populations, builtin_departures)
    is_paper = settings["atomic_data"] == "nebrin2025"
    if is_paper and not h2["lines"]:
        lines = lines[lines["weight"] > 0]
    in_lte = is_paper and not h2.get("populations")
    table = line_destruction(
        levels, lines, TEMPERATURES, h2["ortho_to_para"], None if in_lte else departures
    )
    table["level_sum"] = table["line_destruction"]
    table["nebrin2025_fit"] = h2_line_destruction(TEMPERATURES)
    table["line_destruction"].description = "what the model uses in LTE: p_d per n(H2)/n(HI)"
    used = (levels, lines) if in_lte else (levels, lines, departures)
    table.meta["sources"] = [part.meta["source"] for part in used]
    # The fit knows nothing of a user's levels, lines or ratio, so these take precedence over it.
    if is_paper and all(value is None for value in h2.values()):
        table["line_destruction"][:] = table["nebrin2025_fit"]
        table.meta["source"] = f"{CITATION}, formula as printed"
    return table

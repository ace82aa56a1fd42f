"""The H₂-line term, from the levels and lines that the config names."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.h2.levels import builtin_levels
from atomic.h2.line_table import builtin_lines, line_destruction
from atomic.nebrin2025 import CITATION, h2_line_destruction
from atomic.rates import TEMPERATURES
from lyafeedback.config.locations import read_entry
from lyafeedback.reading.atomic_tables import read_h2_levels, read_h2_lines


def h2_lines_table(settings: Mapping[str, Any]) -> Table:
    """Return p_d per n(H₂)/n(HI), the absorbing levels' populations and the paper's fit."""
    h2 = settings["h2"]
    levels = read_entry(read_h2_levels, h2["levels"]) if h2["levels"] else builtin_levels()
    lines = read_entry(read_h2_lines, h2["lines"]) if h2["lines"] else builtin_lines()
    table = line_destruction(levels, lines, TEMPERATURES, h2["ortho_to_para"])
    table["level_sum"] = table["line_destruction"]
    table["nebrin2025_fit"] = h2_line_destruction(TEMPERATURES)
    table["line_destruction"].description = "what the model uses: p_d per n(H2)/n(HI)"
    table.meta["sources"] = [levels.meta["source"], lines.meta["source"]]
    # The fit knows nothing of a user's levels, lines or ratio, so these take precedence over it.
    if settings["atomic_data"] == "nebrin2025" and all(value is None for value in h2.values()):
        table["line_destruction"][:] = table["nebrin2025_fit"]
        table.meta["source"] = f"{CITATION}, formula as printed"
        del table.meta["lines"], table.meta["departures"]
    return table

"""Compute a built-in set of atomic data."""

from typing import Any

from atomic.collisions import builtin_rate_model
from atomic.dust import DEFAULT_MODEL, builtin_opacity, cross_section_per_hydrogen
from atomic.h2.levels import builtin_levels
from atomic.h2.line_table import builtin_departures, builtin_lines, line_destruction, lines_in
from atomic.nebrin2025 import h2_line_destruction
from atomic.partners import PARTNERS
from atomic.raman import builtin_raman
from atomic.rates import TEMPERATURES
from atomic.spectral import at_lyman_alpha


def builtin_tables(name: str) -> dict[str, Any]:
    """Return the fields of a built-in AtomicData."""
    if name == "nebrin2025":
        term, lines = h2_line_destruction(TEMPERATURES), None
    else:
        table = line_destruction(
            builtin_levels(), builtin_lines(), TEMPERATURES, departures=builtin_departures()
        )
        term, lines = table["line_destruction"], lines_in(table)
    return {
        "temperature": TEMPERATURES,
        "rates": {
            partner: builtin_rate_model(partner, name).rate_and_outside_share(TEMPERATURES)[0]
            for partner in PARTNERS
        },
        "h2_line_destruction": term,
        "h2_lines": lines,
        "dust_cross_section": cross_section_per_hydrogen(builtin_opacity(DEFAULT_MODEL, name)),
        "raman_cross_section": at_lyman_alpha(builtin_raman(), "cross_section"),
    }

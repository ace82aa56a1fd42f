"""The two built-in sets of atomic data, side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import BUILTIN_SETS, load_atomic_data
from atomic.dust import builtin_opacity, model_names
from atomic.partners import PARTNERS
from lyafeedback.studies.grids import stacked

# In K. In colder gas the H₂ lines add under 1e-30 to p_d, so their ratio means nothing.
_LEAST_TEMPERATURE_OF_H2_LINES = 200.0


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return each quantity in both sets, and their ratio."""
    sets = [load_atomic_data(name) for name in BUILTIN_SETS]
    temperature = sets[0].temperature[::10]
    warm = temperature >= _LEAST_TEMPERATURE_OF_H2_LINES
    parts: list[tuple[Any, ...]] = [
        ("rate", partner, temperature, *(data.rates[partner][::10] for data in sets))
        for partner in PARTNERS
    ]
    lines = (data.h2_line_destruction[::10][warm] for data in sets)
    parts.append(("h2_lines", "H2", temperature[warm], *lines))
    parts += [
        ("dust", model, np.nan, *(builtin_opacity(model, name) for name in BUILTIN_SETS))
        for model in model_names()
    ]
    names = ("quantity", "name", "temperature", *BUILTIN_SETS)
    table = stacked((dict(zip(names, part, strict=True)) for part in parts), {"temperature": "K"})
    table["temperature"] = Table.MaskedColumn(
        table["temperature"], mask=table["quantity"] == "dust"
    )
    table["ratio"] = table["default"] / table["nebrin2025"]
    table["quantity"].description = "rate in cm3/s, h2_lines as p_d per n(H2)/n(HI), dust in cm2/g"
    table.meta["assumes"] = "The built-in data of both sets, without any swaps."
    return table

"""The populations of the H₂ levels that absorb Lyα, and the destruction that they cause."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.h2.departure import departure
from atomic.h2.line_table import lines_in

_DENSITY_EXPONENTS = (6, 4, 2, 0)
_TEMPERATURES = (1000, 3000)  # K, at which the lines are compared


def tabulate(settings: Mapping[str, Any], used: Table) -> Table:
    """Return the table in use, with the term at some densities of HI and the lines' strengths."""
    table, lines = used.copy(), lines_in(used)
    for key in ("lines", "departures"):
        table.meta.pop(key, None)
    if lines is None:
        table.meta["assumes"] = "These atomic data keep the lines in LTE and at line centre."
        return table
    for exponent in _DENSITY_EXPONENTS:
        b = departure(np.array(10.0**exponent), np.zeros(()), *lines.departure.swapaxes(0, 1))
        table[f"at_density_1e{exponent}"] = lines.central_weight @ (b * lines.share)
        table[f"at_density_1e{exponent}"].description = "line_destruction at this n(HI) in cm-3"
    strengths = lines.weight[:, None] * lines.share
    table.meta["absorbers"] = {
        "velocity": lines.velocity.tolist(),
        "is_near": (lines.central_weight > 0).tolist(),
        "strength": {
            T: [float(np.interp(T, used["temperature"], row)) for row in strengths]
            for T in _TEMPERATURES
        },
    }
    table.meta["assumes"] = (
        "Atomic hydrogen, and no pumping by Lyα or other ultraviolet light. Above "
        f"{lines.hottest:g} K, where the collision rates end, the departure from LTE is held."
    )
    return table

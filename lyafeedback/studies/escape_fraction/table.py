"""The escape fraction against the depth of dust."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from cloudmodel.diffusion.parameters import EPSILON_PER_DEPTH
from cloudmodel.series import escape_fraction
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.colt_curves import colt_curves, curve_table


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return the escape fraction of a static, dusty cloud without recoil."""
    depth = np.logspace(-2, 2, 49)  # (aτ)^⅓ τ_abs
    curves = [
        ("escape", size, "series", depth, escape_fraction(size, 0, 0, 0, EPSILON_PER_DEPTH * depth))
        for size in (0.0, 0.5, 1.0)
    ]
    curves += [(*names, x, y / 100) for *names, x, y in colt_curves(settings, ("escape",))]
    table = curve_table(curves, "scaled_depth", "escape_fraction")
    table["scaled_depth"].description = "(a tau)^(1/3) tau_abs"
    table.meta["assumes"] = f"{DIFFUSION_THEORY} Static, without recoil or destruction."
    return table

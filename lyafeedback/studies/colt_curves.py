"""Tables of curves, each a (set-up, source size, method, x, y), with COLT's among them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from lyafeedback.studies.colt import colt_files, read_curve
from lyafeedback.studies.grids import stacked

_COLT = "COLT (Smith et al. 2015, MNRAS 449, 4336), as run by Nebrin et al. 2025, MNRAS 537, 1646"
_DRAWN_POINTS = 16


def colt_curves(settings: Mapping[str, Any], setups: tuple[str, ...]) -> list[Any]:
    """Return a few points of each of COLT's curves for these set-ups, if it is configured."""
    curves = []
    for (setup, size), path in colt_files(settings["colt"]).items():
        if setup in setups:
            x, y = read_curve(path)
            rows = np.unique(np.linspace(0, x.size - 1, _DRAWN_POINTS).round().astype(int))
            curves.append((setup, size, "COLT", x[rows], y[rows]))
    return curves


def curve_table(curves: list[Any], x: str, y: str) -> Table:
    """Return the curves as one table."""
    names = ("setup", "source_size", "method", x, y)
    table = stacked(dict(zip(names, curve, strict=True)) for curve in curves)
    table.meta["sources"] = [_COLT] if "COLT" in table["method"] else []
    return table

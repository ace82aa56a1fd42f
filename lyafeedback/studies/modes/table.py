"""One mode's frequency dependence F(z), and its D and integrals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from cloudmodel.series.modes import mode_integrals, mode_shape
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.grids import stacked

# For each effect: which of (x̃, γ̃, ε̃) it is, and the strengths at which F is drawn.
_EFFECTS = {
    "recoil": (0, (0.0, 0.5, 1.0, 2.0)),
    "velocity": (1, (0.0, 1.0, 3.0, 10.0)),
    "absorption": (2, (0.0, 1.0, 10.0, 100.0)),
}


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return F against z, and D, I₀ and I₂ against each parameter."""
    z, strengths = np.linspace(-5, 3, 161), np.logspace(-2, 2, 41)
    rows: list[tuple[Any, ...]] = []
    for effect, (position, drawn) in _EFFECTS.items():
        only = np.eye(3)[position]
        rows += [(effect, "F", s, z, mode_shape(z, *(s * only))) for s in drawn]
        integrals = mode_integrals(*np.outer(only, strengths))._asdict()
        rows += [(effect, name, strengths, np.nan, values) for name, values in integrals.items()]
    names = ("effect", "quantity", "strength", "z", "value")
    table = stacked(dict(zip(names, row, strict=True)) for row in rows)
    table["z"] = Table.MaskedColumn(table["z"], mask=table["quantity"] != "F")
    table.meta["assumes"] = DIFFUSION_THEORY
    return table

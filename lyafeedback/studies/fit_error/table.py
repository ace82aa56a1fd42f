"""The paper's fit over the series, where two effects act together."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

import cloudmodel.fit as fit
import cloudmodel.series as series
from atomic.errors import ValidityWarning
from atomic.plumbing.quantities import Values
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.grids import stacked

_SIZES = np.array([0.0, 0.1, 1.0])[:, None, None]


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return both, over 𝒫 and ε̃₁, and over x̃₁ and γ̃₁ for expansion and for collapse."""
    P, epsilon1 = np.logspace(-1, 5, 25), np.logspace(-2, 5, 22)[:, None]
    x1, gamma1 = np.geomspace(0.1, 50, 17), np.geomspace(0.1, 300, 17)[:, None]
    planes: dict[str, dict[str, Values]] = {
        "losses": {"P": P, "x1": 0.0, "gamma1": 0.0, "epsilon1": epsilon1},
        "expansion": {"P": 0.0, "x1": x1, "gamma1": gamma1, "epsilon1": 0.0},
        "collapse": {"P": 0.0, "x1": x1, "gamma1": -gamma1, "epsilon1": 0.0},
    }
    parts = []
    for plane, arguments in planes.items():
        summed = series.reduced_multiplier(_SIZES, *arguments.values())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # the maps show where it fails
            fitted = fit.reduced_multiplier(_SIZES, *arguments.values())
        results = {"series": summed, "fit": fitted, "ratio": fitted / summed}
        parts.append({"plane": plane, "source_size": _SIZES, **arguments, **results})
    table = stacked(parts)
    table.meta["assumes"] = f"{DIFFUSION_THEORY} The fit is held against that theory alone."
    return table

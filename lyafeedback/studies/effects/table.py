"""M_F against each effect by itself, the series beside the fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

import cloudmodel.fit as fit
import cloudmodel.series as series
from atomic.plumbing.quantities import Floats
from cloudmodel.diffusion.parameters import GAMMA_PER_SPEED, reduced_parameters
from cloudmodel.physics.turbulence import channel_factor
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.grids import stacked

_SIZES = np.array([0.0, 0.1, 1.0])[:, None]


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return M_F/(aτ)^⅓ against source size, 𝒫, x̃₁, ε̃₁, v/b and b_s ℳ."""
    size = np.linspace(0, 1, 41) ** 2
    P, x1, epsilon1 = np.logspace(-2, 5, 36), np.logspace(-2, 2, 33), np.logspace(-3, 5, 33)
    speed, mach = np.logspace(-1, 3, 33), np.geomspace(0.1, 55, 30)
    *_, channels = reduced_parameters(1, 1, 0, 0, 0, 0, channel_factor(mach, np.ones(1)))
    # The effect, its strength, the five arguments, and a factor on the result.
    sweeps: list[tuple[str, Floats, tuple[Any, ...], Any]] = [
        ("source_size", size, (size, 0, 0, 0, 0), 1),
        ("destruction", P, (_SIZES, P, 0, 0, 0), 1),
        ("recoil", x1, (_SIZES, 0, x1, 0, 0), 1),
        ("absorption", epsilon1, (_SIZES, 0, 0, 0, epsilon1), 1),
        ("velocity", speed, (_SIZES, 0, 0, GAMMA_PER_SPEED * speed, 0), 1),
        ("turbulence", mach, (_SIZES, 0, 0, 0, 0), channels),
    ]
    table = stacked(
        {
            "effect": effect,
            "source_size": arguments[0],
            "strength": strength,
            "series": factor * series.reduced_multiplier(*arguments),
            "fit": factor * fit.reduced_multiplier(*arguments),
        }
        for effect, strength, arguments, factor in sweeps
    )
    table["strength"].description = "source size, P, x1, epsilon1, v/b or driving times mach"
    table["series"].description = "M_F/(a tau)^(1/3)"
    table.meta["assumes"] = f"{DIFFUSION_THEORY} Turbulence follows the paper's model too."
    return table

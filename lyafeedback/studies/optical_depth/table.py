"""M_F against aτ in the set-ups in which the paper tests the series against COLT."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.errors import ValidityWarning
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.multiplier import force_multiplier
from cloudmodel.physics.line import line_centre_cross_section, voigt_parameter
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.colt_curves import colt_curves, curve_table

SETUPS = ("static", "destruction", "recoil", "absorption", "expansion")


def setup_multiplier(setup: str, source_size: float, a_tau: Floats, method: str) -> Floats:
    """Return M_F in one of COLT's set-ups, where all that is not named is off."""
    temperature = 10.0 if setup == "destruction" else 100.0
    tau = a_tau / voigt_parameter(temperature)
    cloud = Cloud(
        column_HI=tau / line_centre_cross_section(temperature),
        temperature=temperature,
        source_size=source_size,
        velocity=30 * tau / 1e10 * (setup == "expansion"),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # the thin clouds are drawn on purpose
        return force_multiplier(
            cloud,
            method,
            recoil=setup == "recoil",
            destruction_probability=7.5e-8 * (setup == "destruction"),
            absorption_depth=5e-10 * tau * (setup == "absorption"),
        )


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return M_F against aτ from the series, the fit and, if it is configured, COLT."""
    a_tau = np.logspace(2, 8, 37)
    curves = [
        (setup, size, method, a_tau, setup_multiplier(setup, size, a_tau, method))
        for setup in SETUPS
        for size in (0.0, 1.0)
        for method in ("series", "fit")
    ]
    curves += colt_curves(settings, SETUPS)
    table = curve_table(curves, "a_tau", "force_multiplier")
    table.meta["assumes"] = f"{DIFFUSION_THEORY} All that a panel does not name is off."
    return table

"""Fit the model of turbulence to two thirds of an ensemble, and measure it on the rest."""

from typing import Any

import numpy as np
from astropy.table import Table
from scipy.optimize import least_squares

from atomic.dataset import load_atomic_data
from atomic.plumbing.quantities import Floats
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import CALIBRATED, Calibration
from cloudmodel.transfer.clouds import solve_one
from lyafeedback.studies.turbulence.clouds import clouds_of, is_held_out

# No rule of a few constants does better than this, so no cloud gets a greater weight than that.
_LEAST_ERROR = 0.04
_ESCAPE_ERROR = 0.1
_STEP = 0.03  # in the logarithm of a constant; it has to outweigh the solver's noise


def modelled(ensemble: Table, rule: Calibration) -> Floats:
    """Return the solver's five totals for each of the ensemble's clouds, in rows."""
    data = load_atomic_data("default")
    return np.array(
        [solve_one(c, data, Options(), rule=rule).totals for c in clouds_of(ensemble)]
    ).T


def calibrated(ensemble: Table) -> Table:
    """Return the fitted constants beside those in use. The meta has the errors of both."""
    fitted = ensemble[~is_held_out(ensemble)]
    force = np.array(fitted["force_multiplier"])
    error = np.hypot(np.array(fitted["force_multiplier_error"]) / force, _LEAST_ERROR)

    def rule(changes: Floats) -> Calibration:
        return Calibration(*(np.exp(changes) * CALIBRATED).tolist())

    def misses(changes: Floats) -> Floats:
        found, escaped, *_ = modelled(fitted, rule(changes))
        too_many = escaped - np.array(fitted["escape_fraction"])
        return np.append(np.log(found / force) / error, too_many / _ESCAPE_ERROR)

    def slopes(changes: Floats) -> Floats:
        here, steps = misses(changes), _STEP * np.eye(len(changes))
        return np.transpose([(misses(changes + step) - here) / _STEP for step in steps])

    start = np.zeros(len(CALIBRATED))
    best = rule(least_squares(misses, start, slopes, ftol=0.01, max_nfev=10).x)
    table = Table({"constant": Calibration._fields, "fitted": best, "in_use": CALIBRATED})
    table.meta["errors"] = {
        "fitted": errors(ensemble[is_held_out(ensemble)], best),
        "in_use": errors(ensemble[is_held_out(ensemble)], CALIBRATED),
    }
    table.meta["source"] = "Fitted by lyafeedback. The errors are on the clouds that were left out"
    return table


def errors(ensemble: Table, rule: Calibration) -> dict[str, Any]:
    """Return the median and the largest error: relative, but absolute for the escape fraction."""
    force, escaped, _, _, time = modelled(ensemble, rule)
    misses = {
        "force_multiplier": force / ensemble["force_multiplier"] - 1,
        "escape_fraction": escaped - ensemble["escape_fraction"],
        "trapping_time": time / ensemble["trapping_time"] - 1,
    }
    sizes = {name: np.abs(np.array(miss)) for name, miss in misses.items()}
    return {
        name: {"median": round(float(np.median(size)), 3), "largest": round(float(size.max()), 3)}
        for name, size in sizes.items()
    }

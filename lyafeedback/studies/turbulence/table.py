"""M_F of the 3-D ensemble's clouds: measured, modelled, and without turbulence."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.stored import read_stored
from cloudmodel.gas.cloud import Cloud
from cloudmodel.multiplier import force_multiplier
from cloudmodel.physics.turbulence import channel_factor, clumping_factor
from cloudmodel.validity.methods import quietly
from lyafeedback.studies.turbulence import ENSEMBLE
from lyafeedback.studies.turbulence.clouds import clouds_of, is_held_out


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return the ensemble, with a column for each model. All use the built-in atomic data."""
    ensemble = read_stored(ENSEMBLE)
    table, clouds = ensemble.copy(), clouds_of(ensemble)
    table.meta = {"source": ensemble.meta["source"]}
    table["clumping"] = clumping_factor(clouds.mach, clouds.driving)
    table["held_out"] = is_held_out(table)
    with quietly():
        table["model"] = force_multiplier(clouds)
        table["paper"] = _papers_rescaling(clouds)
        table["smooth"] = force_multiplier(replace(clouds, mach=0))
    table.meta["findings"] = _findings(table)
    table.meta["assumes"] = (
        "Log-normal densities and independent Gaussian velocities. Each point is the mean over "
        "realisations of one cloud. Real turbulence may differ by about 25%."
    )
    return table


def _papers_rescaling(clouds: Cloud) -> Any:
    """Its Eqs. 55–61 and 88, applied to our smooth clouds so that only the turbulence differs."""
    channels = channel_factor(clouds.mach, clouds.driving)
    clumping = clumping_factor(clouds.mach, clouds.driving)
    thinner = {n: channels * getattr(clouds, n) for n in ("column_HI", "cavity_column", "velocity")}
    denser = {n: clumping * getattr(clouds, n) for n in ("density_HI", "density_HeI")}
    return channels * force_multiplier(replace(clouds, mach=0, **thinner, **denser))


def _findings(table: Table) -> list[str]:
    unseen, points = table[table["held_out"]], table[table["kind"] == "point"]
    errors = np.abs(unseen["model"] / unseen["force_multiplier"] - 1)
    return [
        f"Our model of turbulence gives the force multiplier M_F of {len(unseen)} turbulent clouds "
        f"that it was not fitted to with a median error of {np.median(errors):.0%}, "
        f"and at most {np.max(errors):.0%}. Around a point source the paper's model "
        f"is up to {np.max(points['force_multiplier'] / points['paper']):.1f} times too low."
    ]

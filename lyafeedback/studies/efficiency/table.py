"""The efficiency with and without Lyα, beside the paper's and that of simulations in 3-D."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.feedback import SIGMA_UNIT
from cloudmodel.multiplier import force_multiplier
from cloudmodel.validity.methods import quietly
from lyafeedback.config.objects import axis, cloud_from
from lyafeedback.studies.assumptions import number
from lyafeedback.studies.birth import PAPER_CLOUD, dispersal_assumptions, star_forming_cloud
from lyafeedback.studies.grids import stacked

# The least and the most dense of the simulated clouds, which have solar metallicity and no Lyα.
_SIMULATED = {"metallicity": 1.0, "sigma_cloud": [13.0, 1300.0], "efficiency": [0.04, 0.51]}
_SIMULATED_SOURCE = "Kim, Kim & Ostriker 2018, ApJ 859, 68"
_QUOTED_SIGMA = 3000  # M☉/pc²


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return a row for each kind of result, metallicity and surface density."""
    radius, sigma = settings["dispersal"]["radius"], axis(settings["dispersal"]["sigma_cloud"])
    metallicity = np.array(settings["dispersal"]["metallicities"], float)[:, None]
    gas = {"mass": np.pi * radius**2 * sigma, "radius": radius, "metallicity": metallicity}
    cloud = star_forming_cloud(settings, data, **gas)
    paper = cloud_from(PAPER_CLOUD, dust_to_gas=metallicity)
    with quietly():  # the curves for comparison would warn of limits that the result is within
        paper_multiplier = force_multiplier(paper, "fit", data)
        without_lya = cloud.efficiency(lya=False)
    efficiencies = {
        "with_lya": cloud.efficiency(),
        "without_lya": without_lya,
        "paper": cloud.stars.efficiency(paper_multiplier, sigma),
    }
    parts = [
        {"kind": kind, "metallicity": metallicity, "sigma_cloud": sigma, "efficiency": values}
        for kind, values in efficiencies.items()
    ]
    table = stacked([*parts, {"kind": "simulated", **_SIMULATED}], {"sigma_cloud": SIGMA_UNIT})
    table.meta["sources"] = [_SIMULATED_SOURCE]
    table.meta["assumes"] = (
        f"The clouds' radius is {radius:g} pc. {dispersal_assumptions(cloud)} The paper's Eq. 115 "
        "is for Lyα alone, with the M_F that its fit gives for its cloud of 10²² cm⁻²."
    )
    at = np.abs(np.log(sigma / _QUOTED_SIGMA)).argmin()
    shares = (
        f"{_percent(efficiencies['with_lya'][row, at])} at {number(z)} Z☉ "
        f"({_percent(without_lya[row, at])} without Lyα)"
        for row, z in enumerate(metallicity.flat)
    )
    table.meta["findings"] = [
        "The star-formation efficiency is the share of a cloud's mass that becomes stars before "
        "they disperse the rest, by ionised gas, direct radiation and Lyα. For a cloud of "
        f"{radius:g} pc and {number(sigma[at])} M☉/pc², by its metallicity in solar units (Z☉), "
        f"it is {', '.join(shares)}.",
        "Unlike the paper (Nebrin et al. 2025), this model counts the dust in the stars' HII "
        "region, which weakens Lyα, and the two other forces, which help it.",
        "The model is a closed sphere, which cannot vent its ionised gas. At low surface densities "
        "its efficiency is far below that of simulations in 3-D, and is a lower bound. It has no "
        "winds, infrared pressure or supernovae.",
    ]
    return table


def _percent(share: float) -> str:
    return f"{number(float(f'{100 * share:.2g}'))}%"

"""Each force's share in the outward push, at the efficiency that disperses the cloud."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.feedback import SIGMA_UNIT
from cloudmodel.stars.dispersal import with_efficient_stars
from cloudmodel.stars.results import OUTWARD_FORCES
from cloudmodel.stars.star_forming_cloud import flat_clouds, warn_of_shells
from lyafeedback.config.objects import axis
from lyafeedback.studies.assumptions import number
from lyafeedback.studies.birth import dispersal_assumptions, star_forming_cloud
from lyafeedback.studies.grids import stacked


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the plane of metallicity and surface density."""
    chosen = settings["dispersal"]
    planes = np.meshgrid(axis(chosen["metallicity"]), axis(chosen["sigma_cloud"]))
    (metallicity, sigma), radius = (values.ravel() for values in planes), chosen["radius"]
    gas = {"mass": np.pi * radius**2 * sigma, "radius": radius, "metallicity": metallicity}
    cloud = star_forming_cloud(settings, data, **gas)
    clouds = with_efficient_stars(flat_clouds(cloud, cloud.shape))
    shells, multiplier = warn_of_shells(clouds)
    forces = shells.forces(multiplier)
    columns = {"metallicity": metallicity, "sigma_cloud": sigma, "efficiency": clouds.efficiency}
    columns |= {f"share_{name}": getattr(forces, name) / forces.outward for name in OUTWARD_FORCES}
    table = stacked([columns | {"force_multiplier": multiplier}], {"sigma_cloud": SIGMA_UNIT})
    table.meta["assumes"] = f"The clouds' radius is {radius:g} pc. {dispersal_assumptions(cloud)}"
    leads = forces.lya > np.maximum(forces.gas_pressure, forces.direct_radiation)
    finding = f"Among the clouds of {radius:g} pc that are shown, Lyα is "
    if leads.any():
        finding += (
            "the strongest of the three forces only where the metallicity is at most "
            f"{number(metallicity[leads].max())} Z☉ and the surface density at least "
            f"{number(sigma[leads].min())} M☉/pc²."
        )
    else:
        finding += "never the strongest of the three forces."
    table.meta["findings"] = [finding]
    return table

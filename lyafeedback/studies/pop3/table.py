"""M_F in the disc around a Pop III protostar, against density and H₂ fraction."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from atomic.errors import ValidityWarning
from cloudmodel.multiplier import force_multiplier
from lyafeedback.config.objects import axis
from lyafeedback.studies.assumptions import cloud_assumptions, number
from lyafeedback.studies.gas import gas_cloud, plane_columns
from lyafeedback.studies.grids import stacked


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the plane, at a fixed HI column."""
    disc = settings["pop3"]
    density, molecular = axis(disc["density"]), axis(disc["molecular_fraction"])[:, None]
    cloud = gas_cloud(disc["cloud"], density, molecular)
    method = settings["method"]
    columns = plane_columns(cloud, method, data)
    # These two are not results but bases for ratios, so their warnings would mislead.
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        undestroyed = force_multiplier(cloud, method, data, destruction_probability=0)
        in_lte = force_multiplier(cloud, method, replace(data, h2_lines=None))
    columns["suppression"] = undestroyed / columns["force_multiplier"]
    columns["over_lte_at_centre"] = columns["force_multiplier"] / in_lte
    table = stacked(
        [{"density": density, "molecular_fraction": molecular, **columns}], {"density": "cm-3"}
    )
    table.meta["cloud"] = {name: float(getattr(cloud, name)) for name in disc["cloud"]}
    table["suppression"].description = "M_F with p_d = 0 and no H2 lines, over M_F"
    table["over_lte_at_centre"].description = "M_F over that with the H2 lines as an LTE p_d"
    table.meta["assumes"] = cloud_assumptions(disc["cloud"], method)
    least, most = (number(float(f"{x:.2g}")) for x in np.percentile(table["suppression"], [0, 100]))
    table.meta["findings"] = [
        "In the disc around a Pop III protostar, collisions and H₂ lines destroy Lyα photons. That "
        f"lowers M_F by a factor of {least} to {most}, depending on density and H₂ fraction."
    ]
    return table

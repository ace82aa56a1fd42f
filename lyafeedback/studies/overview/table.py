"""M_F, and Lyα over direct radiation pressure, against metallicity and HI column."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.feedback import populations_source
from lyafeedback.config.objects import axis, cloud_from, stars_from
from lyafeedback.studies.assumptions import cloud_assumptions, number
from lyafeedback.studies.gas import plane_columns
from lyafeedback.studies.grids import stacked


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the plane, with the dust-to-gas ratio equal to the metallicity."""
    overview = settings["overview"]
    metallicity, column = axis(overview["metallicity"]), axis(overview["column_HI"])[:, None]
    cloud = cloud_from(overview["cloud"], column_HI=column, dust_to_gas=metallicity)
    columns = plane_columns(cloud, settings["method"], data)
    ratio = stars_from(settings["stars"]).pressure_ratio(columns["force_multiplier"])
    table = stacked(
        [{"metallicity": metallicity, "column_HI": column, **columns, "pressure_ratio": ratio}],
        {"column_HI": "cm-2"},
    )
    table.meta["source"] = populations_source()
    table.meta["assumes"] = (
        f"{cloud_assumptions(overview['cloud'], settings['method'])} The dust-to-gas ratio is "
        f"Z/Z☉, and the stars are {settings['stars']['population']}."
    )
    table.meta["findings"] = _findings(table)
    return table


def _findings(table: Table) -> list[str]:
    """Quote the point of the plane that is nearest to a typical early cloud, and the range."""
    distance = np.log(table["column_HI"] / 1e22) ** 2 + np.log(table["metallicity"] / 0.01) ** 2
    row, multiplier = table[np.argmin(distance)], table["force_multiplier"]
    return [
        f"In the overview's cloud, at N_HI = {number(row['column_HI'])} cm⁻² and "
        f"{number(row['metallicity'])} Z☉, M_F is {number(row['force_multiplier'])}: Lyα pushes "
        f"{number(row['pressure_ratio'])} times as hard as direct radiation.",
        f"Over the overview's plane, M_F runs from {number(multiplier.min())} to "
        f"{number(multiplier.max())}.",
    ]

"""M_F, and Lyα over direct radiation pressure, against metallicity and HI column."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.feedback import populations_source
from lyafeedback.config.objects import axis, cloud_from, stars_from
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
    return table

"""M_F, and Lyα over direct radiation pressure, against metallicity and HI column."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.feedback import populations_source
from cloudmodel.multiplier import METHOD_ERRORS
from lyafeedback.config.objects import axis, cloud_from, quantities, stars_from
from lyafeedback.studies.assumptions import cloud_assumptions, number, population_name
from lyafeedback.studies.gas import plane_columns
from lyafeedback.studies.grids import stacked

_AROUND_AN_HII_REGION = ("force_multiplier", "pressure_ratio", "within_limits")


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the plane, with the dust-to-gas ratio equal to the metallicity."""
    overview = settings["overview"]
    metallicity, column = axis(overview["metallicity"]), axis(overview["column_HI"])[:, None]
    cloud = cloud_from(overview["cloud"], column_HI=column, dust_to_gas=metallicity)
    columns = plane_columns(cloud, settings["method"], data)
    stars, region = stars_from(settings["stars"]), overview["hii_region"]
    columns["pressure_ratio"] = stars.pressure_ratio(columns["force_multiplier"])
    around = ""
    if region and settings["method"] in METHOD_ERRORS:
        shell = replace(cloud, source_size=0, **quantities(region))
        found = plane_columns(shell, settings["method"], data)
        found["pressure_ratio"] = stars.pressure_ratio(found["force_multiplier"])
        columns |= {f"{name}_hii": found[name] for name in _AROUND_AN_HII_REGION}
        around = (
            f" In the lower panels the gas is a shell outside {number(float(shell.cavity))} of its "
            f"radius, around an HII region of {number(float(shell.cavity_column))} cm⁻²."
        )
    elif region:
        around = " That theory has no HII region, so this is an upper bound on M_F."
    table = stacked(
        [{"metallicity": metallicity, "column_HI": column, **columns}], {"column_HI": "cm-2"}
    )
    table.meta["source"] = populations_source()
    table.meta["assumes"] = (
        f"{cloud_assumptions(overview['cloud'], settings['method'])} The dust-to-gas ratio is "
        f"Z/Z☉, and the light is that of {population_name(stars.population)}.{around}"
    )
    table.meta["findings"] = _findings(table)
    return table


def _findings(table: Table) -> list[str]:
    """Quote the point of the plane that is nearest to a typical early cloud, and the range."""
    distance = np.log(table["column_HI"] / 1e22) ** 2 + np.log(table["metallicity"] / 0.01) ** 2
    row, multiplier = table[np.argmin(distance)], table["force_multiplier"]
    finding = (
        f"Gas with an HI column of {number(row['column_HI'])} cm⁻² at {number(row['metallicity'])} "
        f"Z☉ has M_F = {number(row['force_multiplier'])} if it holds no HII region. Lyα then "
        f"pushes {number(row['pressure_ratio'])} times as hard as the stars' direct radiation. "
        f"Over all the columns and metallicities shown, M_F runs from {number(multiplier.min())} "
        f"to {number(multiplier.max())}."
    )
    if "force_multiplier_hii" in table.colnames:
        finding += (
            " As a shell around an HII region, whose dust absorbs the trapped photons, the same "
            f"gas has M_F = {number(row['force_multiplier_hii'])}."
        )
    return [finding]

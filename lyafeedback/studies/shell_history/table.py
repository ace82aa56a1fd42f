"""The history of one cloud's shell."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.dataset import AtomicData
from lyafeedback.studies.assumptions import number
from lyafeedback.studies.birth import dispersal_assumptions, star_forming_cloud


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return a row for each time."""
    gas = dict(settings["dispersal"]["history"])
    efficiency = gas.pop("efficiency")
    cloud = star_forming_cloud(settings, data, **gas)
    efficiency = efficiency or float(cloud.efficiency("free-fall"))
    table = cloud.evolve(efficiency).to_table()
    table.meta["assumes"] = (
        f"{number(gas['mass'])} M☉ within {gas['radius']:g} pc at {number(gas['metallicity'])} Z☉, "
        f"of which {efficiency:.1%} is stars. {dispersal_assumptions(cloud)}"
    )
    return table

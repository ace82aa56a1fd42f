"""M_F in the disc around a Pop III protostar, against density and H₂ fraction."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.dataset import AtomicData
from lyafeedback.config.objects import axis
from lyafeedback.studies.gas import gas_cloud, plane_columns
from lyafeedback.studies.grids import stacked


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the plane, at a fixed HI column."""
    disc = settings["pop3"]
    density, molecular = axis(disc["density"]), axis(disc["molecular_fraction"])[:, None]
    cloud = gas_cloud(disc["cloud"], density, molecular)
    columns = plane_columns(cloud, settings["method"], data)
    table = stacked(
        [{"density": density, "molecular_fraction": molecular, **columns}], {"density": "cm-3"}
    )
    table.meta["cloud"] = {name: float(getattr(cloud, name)) for name in disc["cloud"]}
    return table

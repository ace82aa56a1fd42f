"""The paper's four maps of the destruction probability."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.physics.destruction import total_destruction
from lyafeedback.studies.gas import HELIUM_PER_HYDROGEN, gas_cloud
from lyafeedback.studies.grids import stacked

_TEMPERATURES = (100.0, 300.0, 1000.0, 3000.0)
_REDSHIFT = 15
_CRITICAL_P = 10


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return p_d, and the HI column at which 𝒫 = 10, against density and H₂ fraction."""
    density = np.logspace(3, 12, 46)
    molecular = np.geomspace(1e-6, 0.49, 35)[:, None]
    temperature = np.reshape(_TEMPERATURES, (-1, 1, 1))
    # 𝒫 is proportional to the column, so any column serves.
    cloud = gas_cloud(
        {"column_HI": 1.0}, density, molecular, temperature=temperature, redshift=_REDSHIFT
    )
    parameters = transfer_parameters(cloud, data)
    in_lte = total_destruction(cloud, replace(data, h2_lines=None))
    columns = {
        "temperature": temperature,
        "density": density,
        "molecular_fraction": molecular,
        "destruction_probability": parameters.destruction_probability,
        "lte_over_actual": in_lte / parameters.destruction_probability,
        "critical_column_HI": _CRITICAL_P * cloud.column_HI / parameters.P,
    }
    table = stacked(
        [columns], {"temperature": "K", "density": "cm-3", "critical_column_HI": "cm-2"}
    )
    table.meta |= {"redshift": _REDSHIFT, "critical_P": _CRITICAL_P}
    table.meta["assumes"] = (
        "The paper's form of p_d, with the near H₂ lines at line centre. Helium is "
        f"{HELIUM_PER_HYDROGEN:.1%} of the hydrogen by number, and nothing is ionised."
    )
    return table

"""Each partner's share of the 2s → 2p rate, in the paper's four states of the gas."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel.physics.destruction import collision_rates
from lyafeedback.studies.gas import HELIUM_PER_HYDROGEN, gas_cloud
from lyafeedback.studies.grids import stacked

_MOLECULAR_FRACTIONS = (1e-3, 0.49)
_IONISED_FRACTIONS = (1e-8, 1e-6)


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the shares against temperature. They do not depend on density or column."""
    temperature = data.temperature[(data.temperature >= 10) & (data.temperature <= 1e4)][::10]
    parts = []
    for molecular, ionised in product(_MOLECULAR_FRACTIONS, _IONISED_FRACTIONS):
        cloud = gas_cloud({"column_HI": 1e20}, 1.0, molecular, ionised, temperature=temperature)
        rates = collision_rates(cloud, data)
        shares = {partner: rate / sum(rates.values()) for partner, rate in rates.items()}
        state = {"molecular_fraction": molecular, "ionised_fraction": ionised}
        parts.append({**state, "temperature": temperature, **shares})
    table = stacked(parts, {"temperature": "K"})
    table.meta["assumes"] = f"The gas has n_HeI/n_H = {HELIUM_PER_HYDROGEN} and n_e = n_HII."
    return table

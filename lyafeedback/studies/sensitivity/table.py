"""Which atomic input matters where in density and temperature."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from atomic.partners import PARTNERS
from cloudmodel.multiplier import force_multiplier
from lyafeedback.config.objects import axis
from lyafeedback.studies.assumptions import cloud_assumptions, number
from lyafeedback.studies.gas import gas_cloud
from lyafeedback.studies.grids import stacked

_OTHER_INPUTS = {
    "H2_lines": "h2_line_destruction",
    "dust": "dust_cross_section",
    "Raman": "raman_cross_section",
}
# The He and H₂ rates are extrapolations below a few hundred K, uncertain by this factor.
_UNCERTAINTY = 3
# No method resolves a smaller change well enough to rank the inputs.
_NEGLIGIBLE = 0.01


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the factor by which M_F changes when each input is doubled, or He and H₂ are off."""
    plane = settings["sensitivity"]
    density, temperature = axis(plane["density"]), axis(plane["temperature"])[:, None]
    molecular = np.reshape(plane["molecular_fractions"], (-1, 1, 1))
    cloud = gas_cloud(
        plane["cloud"], density, molecular, plane["ionised_fraction"], temperature=temperature
    )
    baseline = force_multiplier(cloud, settings["method"], data)

    def response(inputs: Iterable[str], factor: float) -> Any:
        return force_multiplier(cloud, settings["method"], _scaled(data, inputs, factor)) / baseline

    doubled = {name: response([name], 2) for name in (*PARTNERS, *_OTHER_INPUTS)}
    change = np.abs(np.array(list(doubled.values())) - 1)
    leading = np.array(list(doubled))[change.argmax(axis=0)]
    columns = {
        "molecular_fraction": molecular,
        "density": density,
        "temperature": temperature,
        "force_multiplier": baseline,
        **{f"{name}_doubled": ratio for name, ratio in doubled.items()},
        "leading_input": np.where(change.max(axis=0) < _NEGLIGIBLE, "none", leading),
        "leading_change": change.max(axis=0),
        "He_H2_times_3": response(["He", "H2"], _UNCERTAINTY),
        "He_H2_over_3": response(["He", "H2"], 1 / _UNCERTAINTY),
    }
    table = stacked([columns], {"density": "cm-3", "temperature": "K"})
    table.meta["cloud"] = {name: float(getattr(cloud, name)) for name in plane["cloud"]}
    table.meta["negligible_change"] = _NEGLIGIBLE
    table.meta["assumes"] = (
        f"{cloud_assumptions(plane['cloud'], settings['method'])} "
        f"It has n_HII/n_H = {number(plane['ionised_fraction'])}. The contours give the share by "
        "which M_F changes if the leading input is doubled."
    )
    return table


def _scaled(data: AtomicData, inputs: Iterable[str], factor: float) -> AtomicData:
    for name in inputs:
        if name in PARTNERS:
            data = data.with_rate(name, factor * data.rates[name])
        else:
            field = _OTHER_INPUTS[name]
            data = replace(data, **{field: factor * getattr(data, field)})
    return data

"""M_F from the transfer solver and from the paper's theory: against column, and against speed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import AtomicData
from cloudmodel import series, transfer
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.validity.methods import quietly
from lyafeedback.studies.assumptions import number
from lyafeedback.studies.grids import stacked

_COLUMNS = np.logspace(13, 23, 21)
_TEMPERATURES = {"cold": 100.0, "warm": 8000.0}
_DUST = np.array([[0.01], [1.0]])
# A shell around an HII region at 1e4 K, and the full sphere of the same column.
_MOVING = {"column_HI": 1e22, "temperature": 100.0, "dust_to_gas": 0.01, "source_width": 9.1}
_SPEEDS = np.logspace(-1, 2.5, 15)
_CAVITIES = np.array([[0.0], [0.95]])
_SHOWN = ("column_HI", "temperature", "dust_to_gas", "velocity", "cavity", "source_width")


def tabulate(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return a row for each cloud, with M_F from both."""
    clouds = {
        panel: Cloud(column_HI=_COLUMNS, temperature=temperature, dust_to_gas=_DUST)
        for panel, temperature in _TEMPERATURES.items()
    }
    clouds["moving"] = Cloud(**_MOVING, velocity=_SPEEDS, cavity=_CAVITIES)
    parts = [{"panel": panel, **_columns(cloud, data)} for panel, cloud in clouds.items()]
    table = stacked(parts, {name: FIELDS[name].unit for name in _SHOWN if FIELDS[name].unit})
    table["series"].description = "always for a full sphere and a source at line centre"
    table.meta["findings"] = _findings(table)
    table.meta["assumes"] = (
        "Smooth gas without collisions or H₂, and a central source. The expanding gas has "
        f"D/D☉ = {_MOVING['dust_to_gas']:g}, and a source {_MOVING['source_width']:g} km/s wide. "
        "The paper's theory has neither the line's core, nor a cavity, nor a source's width."
    )
    return table


def _columns(cloud: Cloud, data: AtomicData) -> dict[str, Any]:
    with quietly():  # the figure is meant to show where the theory fails
        theory = series.solve(replace(cloud, cavity=0, source_width=0), data)
    return {
        **{name: getattr(cloud, name) for name in _SHOWN},
        "transfer": transfer.solve(cloud, data).force_multiplier,
        "series": theory.force_multiplier,
    }


def _findings(table: Table) -> list[str]:
    (shell,) = table[(table["cavity"] > 0) & np.isclose(table["velocity"], 10)]
    return [
        f"A cold, thin shell of {number(shell['column_HI'])} cm⁻² that expands at "
        f"{number(shell['velocity'])} km/s has M_F = {shell['transfer']:.0f}, where the paper's "
        f"theory of a full sphere gives {shell['series']:.0f}."
    ]

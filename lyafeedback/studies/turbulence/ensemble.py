"""The turbulent clouds of the ensemble, and the Monte Carlo run of each."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.dataset import load_atomic_data
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.montecarlo.ensemble import ensemble_mean
from cloudmodel.physics.cavity import HII_LINE_WIDTH
from cloudmodel.physics.options import Options
from lyafeedback.studies.grids import stacked

# The clouds take these in turn. Their number is no multiple of three, so that every third cloud,
# which the calibration leaves out, is of each kind in turn too.
KINDS = ("point", "shell", "HII region", "point", "HII region", "shell", "point", "uniform")
_VARIED = (
    *("column_HI", "temperature", "density_HI", "density_HeI", "dust_to_gas", "source_size"),
    *("velocity", "mach", "driving", "cavity", "source_width", "cavity_column"),
)
_HELIUM_PER_HYDROGEN = 0.082
_SEEDS_PER_CLOUD = 1_000_000


def drawn_cloud(index: int) -> Cloud:
    """Return the ensemble's cloud of this number. It does not depend on how many there are."""
    random, kind = np.random.default_rng(index), KINDS[index % len(KINDS)]

    def between(low: float, high: float, share: float = 1.0) -> float:
        """A log-uniform number of two digits for this share of the clouds, and 0 for the rest."""
        value = math.exp(random.uniform(math.log(low), math.log(high)))
        return float(f"{value:.2g}") * (random.uniform() < share)

    column, density = between(1e19, 1e23), between(1e2, 1e7, share=0.5)
    has_cavity = kind in ("shell", "HII region")
    return Cloud(
        column_HI=column,
        temperature=between(30, 8000),
        density_HI=density,
        density_HeI=_HELIUM_PER_HYDROGEN * density,
        dust_to_gas=between(1e-5, 1, share=0.85),
        source_size=float(kind == "uniform"),
        velocity=between(1, 50, share=0.6) * (1 if random.uniform() < 0.8 else -1),
        mach=between(1.5, 25),
        driving=between(0.33, 1),
        cavity=round(random.uniform(0.2, 0.9), 2) * has_cavity,
        source_width=HII_LINE_WIDTH * (random.uniform() < 0.7),
        cavity_column=between(1e19, min(1e22, 3 * column)) * (kind == "HII region"),
    )


def run_clouds(indices: range, settings: Mapping[str, int]) -> Table:
    """Return a row for each of these clouds: its fields, and the means over its realisations."""
    rows, data = [], load_atomic_data("default")
    for index in indices:
        cloud, first = drawn_cloud(index), index * _SEEDS_PER_CLOUD
        seeds = range(first, first + settings["realisations"])
        means = ensemble_mean(cloud, data, Options(), settings["cells"], seeds, settings["photons"])
        fields = {name: getattr(cloud, name) for name in _VARIED}
        rows.append({"cloud": index, "kind": KINDS[index % len(KINDS)], **fields, **means})
    return stacked(rows, {name: FIELDS[name].unit for name in _VARIED if FIELDS[name].unit})


def gathered(batches: Sequence[Table], settings: Mapping[str, Any]) -> Table:
    """Return the rows of all batches as one table, which says what they are."""
    units = {name: column.unit for name, column in batches[0].columns.items() if column.unit}
    table = stacked((dict(batch.columns) for batch in batches), units)
    for column in list(table.itercols())[-7:]:
        column[:] = [float(f"{value:.4g}") for value in column]
    table["trapping_time"].description = "in units of R/c"
    table["scatter"].description = "of the force multiplier between realisations, over its mean"
    table.meta["source"] = (
        "Monte Carlo by lyafeedback: for each cloud, {realisations} realisations of {cells}³ cells "
        "with {photons} photons in each"
    ).format(**settings)
    return table


def clouds_of(table: Table) -> Cloud:
    """Return the clouds of an ensemble's rows."""
    return Cloud(**{name: np.array(table[name]) for name in _VARIED})

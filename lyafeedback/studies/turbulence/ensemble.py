"""Run the ensemble's clouds, and gather the results."""

from collections.abc import Mapping, Sequence
from typing import Any

from astropy.table import Table

from atomic.dataset import load_atomic_data
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.montecarlo.ensemble import ensemble_mean
from cloudmodel.physics.options import Options
from lyafeedback.studies.grids import stacked
from lyafeedback.studies.turbulence.clouds import KINDS, VARIED, drawn_cloud

_SEEDS_PER_CLOUD = 1_000_000
# A uniform source's force is much noisier, so it gets this many times the photons. If its relative
# error is still too large, it runs again with that many times more.
_MORE_PHOTONS, _TOO_NOISY = 4, 0.08


def run_clouds(indices: range, settings: Mapping[str, int]) -> Table:
    """Return a row for each of these clouds: its fields, and the means over its realisations."""
    rows, data = [], load_atomic_data("default")
    for index in indices:
        cloud, first = drawn_cloud(index), index * _SEEDS_PER_CLOUD
        seeds = range(first, first + settings["realisations"])
        for factor in (_MORE_PHOTONS, _MORE_PHOTONS**2) if cloud.source_size else (1,):
            photons = factor * settings["photons"]
            means = ensemble_mean(cloud, data, Options(), settings["cells"], seeds, photons)
            if means["force_multiplier_error"] < _TOO_NOISY * means["force_multiplier"]:
                break
        fields = {name: getattr(cloud, name) for name in VARIED}
        rows.append({"cloud": index, "kind": KINDS[index % len(KINDS)], **fields, **means})
    return stacked(rows, {name: FIELDS[name].unit for name in VARIED if FIELDS[name].unit})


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

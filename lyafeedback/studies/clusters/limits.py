"""The limits for each observed cluster."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from astropy.table import MaskedColumn, Table, vstack

from atomic.dataset import AtomicData
from atomic.errors import InputError
from cloudmodel.feedback import populations_source
from cloudmodel.multiplier import destruction_probability, force_multiplier
from cloudmodel.stars.clusters import add_own_limits, cluster_limits, own_clouds
from lyafeedback.config.locations import read_entry
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.reading.clusters import read_clusters


def limits_table(
    settings: Mapping[str, Any], data: AtomicData, fixed: Collection[str] = ()
) -> Table:
    """Return the clusters of all catalogues, with their limits and verdicts, then other columns.

    No catalogue replaces the birth cloud's fields in ``fixed``.
    """
    clusters, method, stars = (
        settings["clusters"],
        settings["method"],
        stars_from(settings["stars"]),
    )
    entries = {name: entry for name, entry in clusters["catalogues"].items() if entry is not None}
    if not entries:
        raise InputError("config key clusters.catalogues: at least one catalogue is needed")
    catalogues, carried, sources = zip(*map(_read, entries, entries.values()), strict=True)
    catalogue, cloud = vstack(list(catalogues)), cloud_from(clusters["birth_cloud"])
    clouds = own_clouds(catalogue, cloud, fixed)
    table = cluster_limits(catalogue, force_multiplier(clouds, method, data), stars)
    index = table.index_column("force_multiplier")
    table.add_column(destruction_probability(clouds, data), index, "destruction_probability")
    table["birth_dust_to_gas"] = clouds.dust_to_gas
    add_own_limits(table, clouds, stars, method, data)
    _carry(table, carried, [len(each) for each in catalogues])
    multiplier = force_multiplier(cloud, method, data)
    table.meta["birth_cloud"] = {
        "force_multiplier": float(multiplier),
        "sigma_star_min": float(stars.sigma_star_min(multiplier)),
    }
    table.meta["sources"] = [*sources, populations_source()]
    return table


def _read(name: str, entry: Mapping[str, Any]) -> tuple[Table, dict[str, Any], str]:
    """Return a catalogue's own columns, those that it only carries, and its source."""
    catalogue = read_entry(lambda path, **how: read_clusters(path, carry=True, **how), entry)
    carried = {column: catalogue[column] for column in catalogue.meta.get("carried", [])}
    source, catalogue.meta = catalogue.meta["source"], {}
    catalogue.remove_columns(list(carried))
    catalogue.add_column(name, name="catalogue", index=0)
    return catalogue, carried, source


def _carry(table: Table, carried: Collection[Mapping[str, Any]], lengths: list[int]) -> None:
    """Append the columns. Those of two catalogues merge if their name, kind and unit agree."""
    merged: dict[tuple[str, bool, str], list[tuple[int, Any]]] = {}
    for start, columns in zip(np.cumsum([0, *lengths[:-1]]), carried, strict=True):
        for name, column in columns.items():
            kind = name, column.dtype.kind in "biuf", str(column.unit)
            merged.setdefault(kind, []).append((start, column))
    for (name, *_), parts in merged.items():
        values = np.zeros(len(table), np.result_type(*(column.dtype for _, column in parts)))
        missing = np.ones(len(table), bool)
        for start, column in parts:
            rows = slice(start, start + len(column))
            values[rows], missing[rows] = np.ma.getdata(column), np.ma.getmaskarray(column)
        while name in table.colnames:
            name += "_input"
        table[name] = MaskedColumn(values, mask=missing, unit=parts[0][1].unit)

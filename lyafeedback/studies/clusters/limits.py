"""The limits for each observed cluster."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table, vstack

from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.feedback import SIGMA_UNIT, Stars, populations_source
from cloudmodel.gas.cloud import Cloud
from cloudmodel.multiplier import destruction_probability, force_multiplier
from cloudmodel.numerics.roots import Rows
from cloudmodel.stars.clusters import (
    Limit,
    add_own_limits,
    birth_radii,
    cluster_limits,
    dispersal_efficiency,
    limit_with_range,
    own_clouds,
)
from cloudmodel.stars.dispersal import at_the_limit
from cloudmodel.stars.star_forming_cloud import StarFormingCloud, flat_clouds, warn_of_shells
from cloudmodel.validity.methods import quietly
from lyafeedback.config.locations import read_entry
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.studies.birth import birth_cloud_fields, judges_by_one_cloud, star_forming_cloud

_METALLICITY_ERRORS = ("metallicity_err_up", "metallicity_err_down", "metallicity_limit")
_LAST_LIMITS = ("low", "high", "without_lya", "free_fall")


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
    catalogue, cloud = vstack(list(catalogues)), cloud_from(birth_cloud_fields(settings))
    clouds = own_clouds(catalogue, cloud, fixed)
    radius = birth_radii(catalogue, clusters["unknown"]["radius"])
    gas = {"radius": radius, "dust_to_gas": clouds.dust_to_gas, "redshift": clouds.redshift}
    forming = star_forming_cloud(settings, data, **gas)
    if judges_by_one_cloud(settings):
        table, limit = _by_one_cloud(catalogue, clouds, stars, method, data)
    else:
        table, limit = _by_dispersal(catalogue, forming, data)
    table["birth_dust_to_gas"] = clouds.dust_to_gas
    add_own_limits(table, clouds, stars, method, data)

    # The columns of later releases come last, so that the earlier ones keep their places.
    with quietly():  # these would repeat the warnings of the limit itself
        # Following a shell takes hundreds of values of M_F, so the solver would be too slow.
        timed = replace(forming, method="table").sigma_star_min("free-fall")
        limits = {"without_lya": forming.sigma_star_min(lya=False), "free_fall": timed}
    limits |= {"low": limit.low, "high": limit.high}
    later = {name: table.columns.pop(name) for name in _METALLICITY_ERRORS}
    later |= {"birth_radius": Column(radius, unit="pc"), "sigma_star_min_limit": limit.bound}
    later |= {f"sigma_star_min_{k}": Column(limits[k], unit=SIGMA_UNIT) for k in _LAST_LIMITS}
    _carry(table, carried, [len(each) for each in catalogues], later)
    table.add_columns(list(later.values()), names=list(later))
    multiplier = force_multiplier(cloud, method, data)
    table.meta["birth_cloud"] = {
        "force_multiplier": float(multiplier),
        "sigma_star_min": float(stars.sigma_star_min(multiplier)),
    }
    table.meta["sources"] = [*sources, populations_source()]
    return table


def _by_one_cloud(
    catalogue: Table, clouds: Cloud, stars: Stars, method: str, data: AtomicData
) -> tuple[Table, Limit]:
    def limit_at(dust: Floats, rows: Rows) -> Floats:
        other = replace(clouds[rows], dust_to_gas=dust)
        return stars.sigma_star_min(force_multiplier(other, method, data))

    multiplier = force_multiplier(clouds, method, data)
    limit = limit_with_range(
        catalogue, clouds.dust_to_gas, stars.sigma_star_min(multiplier), limit_at
    )
    table = cluster_limits(catalogue, multiplier, stars, limit)
    _add_destruction(table, clouds, data)
    return table, limit


def _by_dispersal(
    catalogue: Table, clouds: StarFormingCloud, data: AtomicData
) -> tuple[Table, Limit]:
    def limit_at(dust: Floats, rows: Rows) -> Floats:
        gas = {"radius": clouds.radius[rows], "redshift": clouds.redshift[rows]}
        return replace(clouds, dust_to_gas=dust, **gas).sigma_star_min()

    bound = at_the_limit(flat_clouds(clouds, clouds.shape), clouds.stars.bound_efficiency)
    shells, multiplier = warn_of_shells(bound)
    limit = limit_with_range(catalogue, clouds.dust_to_gas, bound.sigma_star, limit_at)
    table = cluster_limits(catalogue, multiplier, clouds.stars, limit)
    with quietly():
        table["efficiency"] = dispersal_efficiency(table, clouds)
        _add_destruction(table, shells.as_cloud(0.0), data)
    return table, limit


def _add_destruction(table: Table, clouds: Cloud, data: AtomicData) -> None:
    index = table.index_column("force_multiplier")
    table.add_column(destruction_probability(clouds, data), index, "destruction_probability")


def _read(name: str, entry: Mapping[str, Any]) -> tuple[Table, dict[str, Any], str]:
    """Return a catalogue's own columns, those that it only carries, and its source."""
    catalogue = read_entry(lambda path, **how: read_clusters(path, carry=True, **how), entry)
    carried = {column: catalogue[column] for column in catalogue.meta.get("carried", [])}
    source, catalogue.meta = catalogue.meta["source"], {}
    catalogue.remove_columns(list(carried))
    catalogue.add_column(name, name="catalogue", index=0)
    return catalogue, carried, source


def _carry(
    table: Table, carried: Collection[Mapping[str, Any]], lengths: list[int], taken: Collection[str]
) -> None:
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
        while name in table.colnames or name in taken:
            name += "_input"
        table[name] = MaskedColumn(values, mask=missing, unit=parts[0][1].unit)

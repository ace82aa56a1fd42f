"""The limit for each observed cluster."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table, vstack

from atomic.dataset import AtomicData
from atomic.errors import InputError
from cloudmodel.clusters import cluster_limits
from cloudmodel.feedback import populations_source
from cloudmodel.multiplier import destruction_probability, force_multiplier
from lyafeedback.config.locations import read_entry
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.reading.clusters import read_clusters


def limits_table(settings: Mapping[str, Any], data: AtomicData) -> Table:
    """Return the clusters of all catalogues, each with its limit and verdict."""
    clusters = settings["clusters"]
    catalogues, sources = [], []
    for name, entry in clusters["catalogues"].items():
        if entry is not None:
            catalogue = read_entry(read_clusters, entry)
            catalogue.add_column(name, name="catalogue", index=0)
            sources.append(catalogue.meta["source"])
            catalogue.meta = {}
            catalogues.append(catalogue)
    if not catalogues:
        raise InputError("config key clusters.catalogues: at least one catalogue is needed")
    cloud = cloud_from(clusters["birth_cloud"])
    multiplier = float(force_multiplier(cloud, settings["method"], data))
    table = cluster_limits(vstack(catalogues), multiplier, stars_from(settings["stars"]))
    index = table.index_column("force_multiplier")
    table.add_column(
        destruction_probability(cloud, data), name="destruction_probability", index=index
    )
    table.meta["sources"] = [*sources, populations_source()]
    return table

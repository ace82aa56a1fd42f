"""What the figures of clusters have in common: their points, and what they say of them."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from astropy.table import Table

from cloudmodel.feedback import Stars, known_light_to_mass

# In Myr. By then supernovae, mass loss and tides have changed a cluster's size.
_OLD = 1000
_MOST_SOURCES = 6


def cluster_points(limits: Table, names: Iterable[str]) -> Table:
    """Return the clusters that have a Σ*, with these columns and the label of their symbol."""
    sigmas = [f"sigma_star{suffix}" for suffix in ("", "_low", "_high", "_limit")]
    points = limits["name", *names, *sigmas, "verdict"]
    source = np.ma.filled(limits["source"], "")
    # A column that cites a paper per cluster would fill the figure with its legend.
    few_sources = len(set(source)) <= _MOST_SOURCES
    label = np.where((source != "") & few_sources, source, limits["catalogue"])
    points.add_columns([np.full(len(points), "cluster"), label], [0, 0], ["kind", "label"])
    points.meta = {}
    for name in points.colnames:
        if name.endswith("_limit"):  # an empty text is read back as masked
            points[name] = np.ma.filled(points[name], "")
    return points[~np.ma.getmaskarray(points["sigma_star"])]


def direct_limit(stars: Stars) -> float | None:
    """Return the least Σ* that direct radiation alone allows (Eq. 116), if L_bol is known."""
    if known_light_to_mass(stars) is None:
        return None
    return float(stars.sigma_star_min(1 / stars.pressure_ratio(1)))


def tally(verdicts: Iterable[str]) -> str:
    """Count the verdicts, the commonest first.

    >>> tally(["excluded", "allowed", "allowed"])
    '2 allowed, 1 excluded'
    """
    return ", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).most_common())


def dust_caveat(limits: Table) -> str:
    """Say, if it is so, that clusters are judged at a metallicity that is not their own."""
    assumed = limits["birth_dust_to_gas"][np.ma.getmaskarray(limits["metallicity"])]
    if not len(assumed):
        return ""
    return (
        f" {len(assumed)} of the {len(limits)} clusters have no metallicity, and are judged at "
        f"dust_to_gas = {assumed[0]:g}."
    )


def age_caveat(limits: Table) -> str:
    """Say, if it is so, that clusters are too old to show their state at birth."""
    if not (old := np.count_nonzero(np.ma.filled(limits["age"], 0) > _OLD)):
        return ""
    return (
        f" {old} of the clusters are known to be over 1 Gyr old. The limits hold at birth, and "
        "these are today's sizes and masses, not those at birth."
    )

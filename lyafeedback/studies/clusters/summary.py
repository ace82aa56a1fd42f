"""What the figures of clusters have in common: their points, and what they say of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from cloudmodel.feedback import Stars, known_light_to_mass
from cloudmodel.stars.star_forming_cloud import StarFormingCloud
from lyafeedback.studies.assumptions import cloud_assumptions
from lyafeedback.studies.birth import birth_cloud_fields, dispersal_assumptions, paper_method

# In Myr. By then supernovae, mass loss and tides have changed a cluster's size.
_OLD = 1000
_MOST_SOURCES = 6
_MEANINGS = {
    "allowed": "above the limit",
    "excluded": "below the limit",
    "marginal": "with errors that reach across the limit",
    "undetermined": "known only by an upper or lower bound that decides nothing",
    "unbound": "younger than a crossing time, so that the limit need not hold",
    "no data": "without a surface density",
}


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
    """Count and explain the verdicts, the commonest first.

    >>> tally(["excluded", "allowed", "allowed"])
    '2 allowed (above the limit), 1 excluded (below the limit)'
    """
    counts = Counter(verdicts).most_common()
    return ", ".join(f"{count} {verdict} ({_MEANINGS[verdict]})" for verdict, count in counts)


def assumed_values_caveat(limits: Table) -> str:
    """Say, if it is so, that clusters are judged at an assumed metallicity or radius."""
    sentences = ""
    for name, used, words in (
        ("metallicity", "birth_dust_to_gas", "{:g} Z☉"),
        ("radius", "birth_radius", "{:g} pc"),
    ):
        if len(assumed := limits[used][np.ma.getmaskarray(limits[name])]):
            sentences += (
                f" {len(assumed)} of the {len(limits)} clusters have no {name}, and are judged at "
                f"{words.format(assumed[0])}."
            )
    return sentences


def limit_assumptions(settings: Mapping[str, Any], forming: StarFormingCloud, limits: Table) -> str:
    """Say what both kinds of limit assume."""
    fields = {k: v for k, v in birth_cloud_fields(settings).items() if k != "dust_to_gas"}
    cloud = cloud_assumptions(fields, paper_method(settings))
    return (
        f"{dispersal_assumptions(forming)} The paper's limit is for Lyα alone, in "
        f"{cloud[0].lower()}{cloud[1:].replace('M_F is', 'Its M_F is')}{_age_caveat(limits)}"
    )


def _age_caveat(limits: Table) -> str:
    """Say, if it is so, that clusters are too old to show their state at birth."""
    if not (old := np.count_nonzero(np.ma.filled(limits["age"], 0) > _OLD)):
        return ""
    return (
        f" {old} of the clusters are known to be over 1 Gyr old. The limits hold at birth, and "
        "these are today's sizes and masses, not those at birth."
    )

"""Σ* against metallicity: the clusters, and the limits for each kind of birth cloud."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table, vstack

from atomic.dataset import AtomicData
from cloudmodel.feedback import SIGMA_UNIT
from cloudmodel.multiplier import force_multiplier
from cloudmodel.stars.birth_clouds import (
    GEOMETRIES,
    HII_LINE_WIDTH,
    SHELL_CAVITY,
    BirthClouds,
    method_for,
)
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.studies.assumptions import cloud_assumptions, number
from lyafeedback.studies.clusters.summary import age_caveat, cluster_points, direct_limit, tally
from lyafeedback.studies.grids import stacked

_RADII = (1.0, 10.0)  # pc
_DECADES = (-4, 0)  # of Z/Z☉, unless clusters lie beyond
_POINTS_PER_DECADE = 4


def tabulate(settings: Mapping[str, Any], data: AtomicData, limits: Table) -> Table:
    """Return the clusters, and a row for each kind of limit, radius and metallicity."""
    stars, method = stars_from(settings["stars"]), settings["method"]
    points = cluster_points(limits, ["radius", "metallicity"])
    metallicity = _axis(points)
    configured = settings["clusters"]["birth_cloud"]
    cloud = cloud_from(configured)
    multiplier = force_multiplier(replace(cloud, dust_to_gas=metallicity), method, data)
    curves = [("birth_cloud", metallicity, stars.sigma_star_min(multiplier), multiplier, np.nan)]
    radius, dust = (a.ravel() for a in np.meshgrid(_RADII, metallicity, indexing="ij"))
    gas = {n: np.full(len(dust), getattr(cloud, n)) for n in ("temperature", "redshift")}
    gas |= {"radius": radius, "dust_to_gas": dust}
    for geometry in GEOMETRIES:
        birth = BirthClouds(geometry=geometry, stars=stars, method=method, data=data, **gas)
        curves.append((geometry, dust, *birth.limit(), radius))
    if direct := direct_limit(stars):
        curves.append(("direct", metallicity[[0, -1]], np.array(direct), np.array(np.nan), np.nan))

    names = "kind", "metallicity", "sigma_star", "force_multiplier", "radius"
    parts = [dict(zip(names, curve, strict=True)) for curve in curves]
    lines = Table(stacked(parts, {"radius": "pc", "sigma_star": SIGMA_UNIT}), masked=True)
    for name in ("force_multiplier", "radius"):
        lines[name].mask = np.isnan(lines[name])
    table = vstack([points, lines])
    table.meta = {
        "assumes": _assumptions(configured, method) + age_caveat(limits),
        "findings": [_finding(limits)],
    }
    return table


def _axis(points: Table) -> np.ndarray:
    known = np.ma.filled(points["metallicity"], 0)
    decades = np.append(np.log10(known[known > 0]), _DECADES) * _POINTS_PER_DECADE
    steps = np.arange(np.floor(decades.min()) - 1, np.ceil(decades.max()) + 2)
    return 10 ** (steps / _POINTS_PER_DECADE)


def _assumptions(configured: Mapping[str, Any], method: str) -> str:
    cloud = cloud_assumptions({k: v for k, v in configured.items() if k != "dust_to_gas"}, method)
    shell = "" if method_for("shell", method) == method else ", and its M_F is from the table"
    return (
        "dust_to_gas = Z/Z☉. The bands are for smooth atomic gas. The shell fills the outer "
        f"{1 - SHELL_CAVITY:.0%} of the radius, around a source {HII_LINE_WIDTH:g} km/s wide"
        f"{shell}. The configured cloud: {cloud[0].lower()}{cloud[1:]}"
    )


def _finding(limits: Table) -> str:
    parts = []
    for geometry, words in zip(GEOMETRIES, ("a static sphere", "an expanding shell"), strict=True):
        limit = np.ma.compressed(limits[f"sigma_star_min_{geometry}"])
        typical = f"{number(np.median(limit))} M☉/pc²" if len(limit) else "unknown"
        parts.append(f"{typical} as {words} ({tally(limits[f'verdict_{geometry}'])})")
    return f"For the clusters' own gas the median limit is {', and '.join(parts)}."

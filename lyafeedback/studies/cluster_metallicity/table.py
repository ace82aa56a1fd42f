"""Σ* against metallicity: the clusters, and the limits for each kind of birth cloud."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table, vstack

from atomic.dataset import AtomicData
from cloudmodel.feedback import SIGMA_UNIT
from cloudmodel.multiplier import force_multiplier
from cloudmodel.validity.methods import quietly
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.studies.birth import (
    birth_cloud_fields,
    judges_by_one_cloud,
    paper_method,
    star_forming_cloud,
)
from lyafeedback.studies.clusters.summary import cluster_points, direct_limit, limit_assumptions
from lyafeedback.studies.grids import stacked

_RADII = np.array([1.0, 3.0, 10.0])  # pc
_DECADES = (-4, 0)  # of Z/Z☉, unless clusters lie beyond
_POINTS_PER_DECADE = 4


def tabulate(settings: Mapping[str, Any], data: AtomicData, limits: Table) -> Table:
    """Return the clusters, and a row for each kind of limit, radius and metallicity."""
    stars = stars_from(settings["stars"])
    points = cluster_points(limits, ["radius", "metallicity"])
    metallicity = _axis(points)
    cloud = cloud_from(birth_cloud_fields(settings))
    # The fit warns of its errors, which matter only if it gives the verdicts.
    with nullcontext() if judges_by_one_cloud(settings) else quietly():
        cloud = replace(cloud, dust_to_gas=metallicity)
        multiplier = force_multiplier(cloud, paper_method(settings), data)
    curves: list[tuple[Any, ...]] = [
        ("birth_cloud", metallicity, stars.sigma_star_min(multiplier), multiplier, np.nan)
    ]
    forming = star_forming_cloud(settings, data, radius=_RADII[:, None], metallicity=metallicity)
    curves.append(("limit", metallicity, forming.sigma_star_min(), np.nan, _RADII[:, None]))
    middle = replace(forming, radius=_RADII[1], method="table")
    curves.append(("free_fall", metallicity, middle.sigma_star_min("free-fall"), np.nan, _RADII[1]))
    curves.append(("without_lya", metallicity, middle.sigma_star_min(lya=False), np.nan, _RADII[1]))
    if direct := direct_limit(stars):
        curves.append(("direct", metallicity[[0, -1]], np.array(direct), np.array(np.nan), np.nan))

    names = "kind", "metallicity", "sigma_star", "force_multiplier", "radius"
    parts = [dict(zip(names, curve, strict=True)) for curve in curves]
    lines = Table(stacked(parts, {"radius": "pc", "sigma_star": SIGMA_UNIT}), masked=True)
    for name in ("force_multiplier", "radius"):
        lines[name].mask = np.isnan(lines[name])
    known = limits[~np.ma.getmaskarray(limits["sigma_star"])]
    down, up = (np.ma.filled(known[f"metallicity_err_{side}"], 0) for side in ("down", "up"))
    points["metallicity_low"] = np.maximum(points["metallicity"] - down, 0)
    points["metallicity_high"] = points["metallicity"] + up
    points["metallicity_limit"] = np.ma.filled(known["metallicity_limit"], "")
    table = vstack([points, lines])
    table.meta = {"assumes": limit_assumptions(settings, forming, limits)}
    return table


def _axis(points: Table) -> np.ndarray:
    known = np.ma.filled(points["metallicity"], 0)
    decades = np.append(np.log10(known[known > 0]), _DECADES) * _POINTS_PER_DECADE
    steps = np.arange(np.floor(decades.min()) - 1, np.ceil(decades.max()) + 2)
    return 10 ** (steps / _POINTS_PER_DECADE)

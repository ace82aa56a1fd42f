"""The plane of Σ* and radius: clusters, limits, and lines of constant mass and crossing time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table, vstack

from cloudmodel.feedback import SIGMA_UNIT, crossing_time, surface_density
from lyafeedback.config.objects import stars_from
from lyafeedback.studies.assumptions import cloud_assumptions, number
from lyafeedback.studies.clusters.summary import (
    age_caveat,
    cluster_points,
    direct_limit,
    dust_caveat,
    tally,
)
from lyafeedback.studies.grids import stacked

_GUIDE_MASSES = 10.0 ** np.arange(1, 11)  # M☉
_GUIDE_TIMES = 10.0 ** np.arange(-2, 4)  # Myr


def tabulate(settings: Mapping[str, Any], limits: Table) -> Table:
    """Return all that the figure draws: the clusters, the limits, the ranges and the guides."""
    stars = stars_from(settings["stars"])
    points = _points(limits)
    radius = np.array([1e-3, 1e5])
    multiplier, limit = (
        limits.meta["birth_cloud"][k] for k in ("force_multiplier", "sigma_star_min")
    )
    lines: list[tuple[str, float, Any]] = [("birth_cloud", multiplier, limit)]
    if direct := direct_limit(stars):
        lines.append(("direct", direct, direct))
    lines += [("excluded", m, stars.sigma_star_min(m)) for m in settings["clusters"]["multipliers"]]
    lines += [("mass", mass, surface_density(mass, radius)) for mass in _GUIDE_MASSES]
    for time in _GUIDE_TIMES:
        mass = (crossing_time(1, radius) / time) ** 2  # the crossing time falls as M^−½
        lines.append(("crossing_time", time, surface_density(mass, radius)))
    parts = [
        {"kind": kind, "label": f"{value:.3g}", "radius": radius, "sigma_star": sigma}
        for kind, value, sigma in lines
    ]
    parts += [
        {"kind": "range", "label": name, "radius": box["radius"], "sigma_star": box["sigma"]}
        for name, box in settings["clusters"]["ranges"].items()
        if box is not None
    ]
    table = vstack([points, stacked(parts, {"radius": "pc", "sigma_star": SIGMA_UNIT})])
    cloud = cloud_assumptions(settings["clusters"]["birth_cloud"], settings["method"])
    table.meta["assumes"] = f"The birth cloud: {cloud[0].lower()}{cloud[1:]}{age_caveat(limits)}"
    table.meta["findings"] = [
        f"The configured birth cloud has M_F = {number(multiplier)}, so that a bound cluster is "
        f"born with at least {number(limit)} M☉/pc².",
        f"Verdicts: {tally(limits['verdict'])}.{dust_caveat(limits)}",
    ]
    return table


def _points(limits: Table) -> Table:
    points = cluster_points(limits, ["radius", "radius_limit", "radius_err_down", "radius_err_up"])
    down, up = (np.ma.filled(points[f"radius_err_{side}"], 0) for side in ("down", "up"))
    points.remove_columns(["radius_err_down", "radius_err_up"])
    ends = [np.maximum(points["radius"] - down, 0), points["radius"] + up]
    points.add_columns(ends, [4, 4], ["radius_low", "radius_high"])
    return points[~np.ma.getmaskarray(points["radius"])].filled()

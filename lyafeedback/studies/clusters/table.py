"""The plane of Σ* and radius: clusters, limits, and lines of constant mass and crossing time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table, vstack

from cloudmodel.clusters import SIGMA_UNIT
from cloudmodel.feedback import crossing_time, surface_density
from lyafeedback.config.objects import stars_from
from lyafeedback.studies.grids import stacked

_GUIDE_MASSES = 10.0 ** np.arange(1, 11)  # M☉
_GUIDE_TIMES = 10.0 ** np.arange(-2, 4)  # Myr


def tabulate(settings: Mapping[str, Any], limits: Table) -> Table:
    """Return all that the figure draws: the clusters, the limits, the ranges and the guides."""
    stars = stars_from(settings["stars"])
    points = _points(limits)
    radius = np.array([1e-3, 1e5])
    lines = [("birth_cloud", limits["force_multiplier"][0], limits["sigma_star_min"][0])]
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
    return vstack([points, stacked(parts, {"radius": "pc", "sigma_star": SIGMA_UNIT})])


def _points(limits: Table) -> Table:
    drawn = ~(np.ma.getmaskarray(limits["sigma_star"]) | np.ma.getmaskarray(limits["radius"]))
    sigmas = [f"sigma_star{suffix}" for suffix in ("", "_low", "_high", "_limit")]
    points = limits["name", "radius", "radius_limit", *sigmas, "verdict"]
    down, up = (np.ma.filled(limits[f"radius_err_{side}"], 0) for side in ("down", "up"))
    ends = [np.maximum(limits["radius"] - down, 0), limits["radius"] + up]
    points.add_columns(ends, [2, 2], ["radius_low", "radius_high"])
    source = np.ma.filled(limits["source"], "")
    # A column that cites a paper per cluster would fill the figure with its legend.
    few_sources = len(set(source)) <= 6
    label = np.where((source != "") & few_sources, source, limits["catalogue"])
    points.add_columns([np.full(len(points), "cluster"), label], [0, 0], ["kind", "label"])
    points.meta = {}
    for name in ("radius_limit", "sigma_star_limit"):  # an empty text is read back as masked
        points[name] = np.ma.filled(points[name], "")
    return points[drawn].filled()

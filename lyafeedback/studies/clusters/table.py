"""The plane of Σ* and radius: clusters, limits, and lines of constant mass and crossing time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table, vstack

from atomic.dataset import AtomicData
from cloudmodel.feedback import SIGMA_UNIT, crossing_time, surface_density
from cloudmodel.multiplier import force_multiplier
from cloudmodel.validity.methods import quietly
from lyafeedback.config.objects import cloud_from, stars_from
from lyafeedback.studies.assumptions import number
from lyafeedback.studies.birth import (
    birth_cloud_fields,
    judges_by_one_cloud,
    paper_method,
    star_forming_cloud,
)
from lyafeedback.studies.clusters.summary import (
    assumed_values_caveat,
    cluster_points,
    direct_limit,
    limit_assumptions,
    tally,
)
from lyafeedback.studies.grids import stacked

_GUIDE_MASSES = 10.0 ** np.arange(1, 11)  # M☉
_GUIDE_TIMES = 10.0 ** np.arange(-2, 4)  # Myr
_METALLICITIES = (1e-4, 1e-3, 0.01)  # Z☉, whose limits are drawn
_RADII = np.union1d(np.geomspace(1e-2, 1e3, 26), [3.0])  # pc


def tabulate(settings: Mapping[str, Any], data: AtomicData, limits: Table) -> Table:
    """Return all that the figure draws: the clusters, the limits, the ranges and the guides."""
    stars = stars_from(settings["stars"])
    points = _points(limits)
    radius = np.array([1e-3, 1e5])
    with quietly():  # limits.ecsv has this cloud's warnings, if it gives the verdicts
        cloud = cloud_from(birth_cloud_fields(settings))
        multiplier = float(force_multiplier(cloud, paper_method(settings), data))
    limit = float(stars.sigma_star_min(multiplier))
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
    forming = star_forming_cloud(
        settings, data, radius=_RADII, metallicity=np.array(_METALLICITIES)[:, None]
    )
    with quietly():  # warnings matter at the clusters' own radii, and limits.ecsv has those
        sigma, without = forming.sigma_star_min(), forming.sigma_star_min(lya=False)[-1]
    curves = [("limit", z, values) for z, values in zip(_METALLICITIES, sigma, strict=True)]
    for kind, metallicity, values in [*curves, ("without_lya", _METALLICITIES[-1], without)]:
        parts.append(
            {"kind": kind, "label": f"{metallicity:g}", "radius": _RADII, "sigma_star": values}
        )
    table = vstack([points, stacked(parts, {"radius": "pc", "sigma_star": SIGMA_UNIT})])
    table.meta["by_one_cloud"] = by_one_cloud = judges_by_one_cloud(settings)
    table.meta["assumes"] = limit_assumptions(settings, forming, limits)
    at_3_pc = [number(values[_RADII == 3].item()) for values in (sigma[0], sigma[-1], without)]
    table.meta["findings"] = [
        f"A cluster stays bound if the efficiency is at least {stars.bound_efficiency:.0%}. That "
        "sets a limit, the least stellar surface density that it can have at birth. For a radius "
        f"of 3 pc the limit is {at_3_pc[0]} M☉/pc² at {number(_METALLICITIES[0])} Z☉ and "
        f"{at_3_pc[1]} at {number(_METALLICITIES[-1])} Z☉, or {at_3_pc[2]} without Lyα.",
        "The force multiplier M_F is the force of the trapped Lyα over its luminosity divided by "
        f"c. The paper takes Lyα alone, in one cloud without an HII region. With "
        f"{'' if by_one_cloud else 'its own fit of '}M_F = {number(multiplier)}, the limit is "
        f"{number(limit)} M☉/pc².",
        f"Verdicts on the observed clusters, each held against "
        f"{'the paper’s' if by_one_cloud else 'the'} limit at its own "
        f"{'metallicity' if by_one_cloud else 'radius and metallicity'}: "
        f"{tally(limits['verdict'])}.{assumed_values_caveat(limits)}",
    ]
    return table


def _points(limits: Table) -> Table:
    points = cluster_points(limits, ["radius", "radius_limit", "radius_err_down", "radius_err_up"])
    down, up = (np.ma.filled(points[f"radius_err_{side}"], 0) for side in ("down", "up"))
    points.remove_columns(["radius_err_down", "radius_err_up"])
    error_bar = [np.maximum(points["radius"] - down, 0), points["radius"] + up]
    points.add_columns(error_bar, [4, 4], ["radius_low", "radius_high"])
    return points[~np.ma.getmaskarray(points["radius"])].filled()

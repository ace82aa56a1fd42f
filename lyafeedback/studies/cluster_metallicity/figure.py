"""Observed clusters against metallicity, with the limits for a sphere and for a shell."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lyafeedback.plotting.labels import label_points
from lyafeedback.plotting.style import GREY, LABELS, ORANGE, VERMILION, distinct, panels, rows
from lyafeedback.studies.clusters.symbols import (
    MOST_DETAILED,
    SIGMA_LABEL,
    direct_line,
    draw_clusters,
    legend_entries,
)

_BANDS = {"sphere": (GREY, "Static sphere"), "shell": (ORANGE, "Expanding shell")}


def draw(table: Any) -> Figure:
    """Draw the limits and the clusters. Those that a logarithmic axis cannot hold stand aside."""
    clusters = rows(table, kind="cluster")
    on_axis = np.ma.filled(clusters["metallicity"], 0) > 0
    widths = [6] if on_axis.all() else [6, 1]
    options = {"sharey": True, "width_ratios": widths, "squeeze": False}
    figure, ((axes, *side),) = panels(1, len(widths), (5.6, 5.0), **options)
    curve = rows(table, kind="birth_cloud")
    sigma = table["sigma_star"][table["sigma_star"] > 0]
    axes.set(xscale="log", yscale="log", xlabel=LABELS["metallicity"], ylabel=SIGMA_LABEL)
    axes.set(xlim=curve["metallicity"][[0, -1]], ylim=(sigma.min() / 3, sigma.max() * 4))

    handles = [_band(axes, rows(table, kind=kind), *style) for kind, style in _BANDS.items()]
    text = "Configured birth cloud"
    handles += axes.plot(curve["metallicity"], curve["sigma_star"], c=VERMILION, lw=1.6, label=text)
    handles += direct_line(axes, table)
    placed = clusters[on_axis]
    draw_clusters(axes, placed, "metallicity", clusters)
    if side:
        _aside(side[0], clusters[~on_axis], clusters)
    figure.legend(handles=legend_entries(clusters) + handles, loc="outside lower center", ncols=2)
    if len(clusters) <= MOST_DETAILED:
        x, y = (np.asarray(placed[name]) for name in ("metallicity", "sigma_star"))
        label_points(axes, x, y, placed["name"])
    return figure


def _band(axes: Any, part: Any, colour: str, name: str) -> Any:
    """Shade between the limits of the two radii, and draw the smaller radius's dashed."""
    radii = distinct(part["radius"])
    small, large = (rows(part, radius=radius) for radius in radii)
    for edge, style in ((small, "--"), (large, "-")):
        axes.plot(edge["metallicity"], edge["sigma_star"], style, color=colour, lw=0.9)
    text = f"{name}, {radii[0]:g} (dashed) to {radii[1]:g} pc"
    # Older matplotlibs fail on masked columns.
    band = map(np.asarray, (small["metallicity"], small["sigma_star"], large["sigma_star"]))
    return axes.fill_between(*band, color=colour, alpha=0.3, lw=0, label=text)


def _aside(axes: Any, clusters: Any, everyone: Any) -> None:
    clusters["place"] = (np.arange(len(clusters)) + 0.5) / len(clusters)
    has_zero = not np.ma.getmaskarray(clusters["metallicity"]).all()
    axes.set(xlim=(-0.1, 1.1), xticks=[], xlabel="$Z$ unknown" + "\nor 0" * has_zero)
    draw_clusters(axes, clusters, "place", everyone)

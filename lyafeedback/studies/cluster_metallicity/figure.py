"""Observed clusters against metallicity, with the limits on their surface density."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lyafeedback.plotting.finishing import PART_OF_A_PANEL
from lyafeedback.plotting.labels import label_points, settle_layout
from lyafeedback.plotting.style import BLUE, LABELS, VERMILION, add_legend, distinct, panels, rows
from lyafeedback.studies.clusters.symbols import (
    MOST_DETAILED,
    draw_clusters,
    legend_entries,
)

_LINES = {
    "free_fall": ("In a free-fall time, 3 pc", {"color": VERMILION, "ls": "-."}),
    "without_lya": (r"Without Ly$\alpha$, 3 pc", {"color": "black", "ls": ":"}),
    "birth_cloud": ("Paper's limit", {"color": BLUE, "ls": "--"}),
}


def draw(table: Any) -> Figure:
    """Draw the limits and the clusters. Those that a logarithmic axis cannot hold stand aside."""
    clusters = rows(table, kind="cluster")
    on_axis = np.ma.filled(clusters["metallicity"], 0) > 0
    widths = [6] if on_axis.all() else [6, 1]
    options = {"sharey": True, "width_ratios": widths, "squeeze": False}
    figure, ((axes, *side),) = panels(1, len(widths), (5, 4.1), **options)
    curve = rows(table, kind="birth_cloud")
    sigma = table["sigma_star"][(table["sigma_star"] > 0) & (table["kind"] != "direct")]
    axes.set(xscale="log", yscale="log", xlabel=LABELS["metallicity"], ylabel=LABELS["sigma_star"])
    axes.set(xlim=curve["metallicity"][[0, -1]], ylim=(sigma.min() / 3, sigma.max() * 4))

    handles = _band(axes, rows(table, kind="limit"))
    for kind, (text, style) in _LINES.items():
        line = rows(table, kind=kind)
        handles += axes.plot(line["metallicity"], line["sigma_star"], lw=1.2, label=text, **style)
    placed = clusters[on_axis]
    draw_clusters(axes, placed, "metallicity", clusters)
    if side:
        _aside(side[0], clusters[~on_axis], clusters)
    add_legend(figure, legend_entries(clusters) + handles)
    settle_layout(axes)
    if len(clusters) <= MOST_DETAILED:
        x, y = (np.asarray(placed[name]) for name in ("metallicity", "sigma_star"))
        label_points(axes, x, y, placed["name"])
    return figure


def _band(axes: Any, limits: Any) -> list[Any]:
    """Draw the limit of the middle radius, and shade between those of the other two."""
    radii = distinct(limits["radius"])
    # Older matplotlibs fail on masked columns.
    small, middle, large = (np.asarray(rows(limits, radius=r)["sigma_star"]) for r in radii)
    x = np.asarray(rows(limits, radius=radii[0])["metallicity"])
    text = f"Limit, {radii[0]:g} to {radii[2]:g} pc"
    band = axes.fill_between(x, small, large, color=VERMILION, alpha=0.2, lw=0, label=text)
    return [*axes.plot(x, middle, color=VERMILION, lw=1.6, label=f"Limit, {radii[1]:g} pc"), band]


def _aside(axes: Any, clusters: Any, everyone: Any) -> None:
    clusters["place"] = (np.arange(len(clusters)) + 0.5) / len(clusters)
    has_zero = not np.ma.getmaskarray(clusters["metallicity"]).all()
    axes.set_label(PART_OF_A_PANEL)
    axes.set(xlim=(-0.1, 1.1), xticks=[], xlabel="No $Z$" + ",\nor 0" * has_zero)
    draw_clusters(axes, clusters, "place", everyone)

"""Observed clusters in the plane of surface density and radius, above the excluded region."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from lyafeedback.plotting.labels import label_lines, label_points
from lyafeedback.plotting.style import GREY, SKY, VERMILION, panels, plain_text, power_of_ten, rows
from lyafeedback.studies.clusters.symbols import (
    MOST_DETAILED,
    SIGMA_LABEL,
    direct_line,
    draw_clusters,
    legend_entries,
)

_GUIDES = {"mass": ("--", r"$M_\odot$"), "crossing_time": (":", "Myr")}


def draw(table: Any) -> Figure:
    """Draw the clusters, the limits, and lines of constant mass and crossing time."""
    figure, axes = panels(1, 1, (5.6, 5.4))
    axes.set(
        xscale="log",
        yscale="log",
        xlabel=r"$R_\mathrm{eff}$ (pc)",
        ylabel=SIGMA_LABEL,
    )
    _set_view(axes, table)
    clusters = rows(table, kind="cluster")
    draw_clusters(axes, clusters, "radius", clusters)
    handles = legend_entries(clusters)
    handles += [_range(axes, label, box) for label, box in _pairs(table, "range")]
    handles += _limits(axes, table) + direct_line(axes, table) + _guides(axes, table)
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    if len(clusters) <= MOST_DETAILED:
        label_points(axes, clusters["radius"], clusters["sigma_star"], clusters["name"])
    return figure


def _pairs(table: Any, kind: str) -> list[tuple[str, Any]]:
    """Return each line or box of a kind: its label and its two rows."""
    part = rows(table, kind=kind)
    return [(part["label"][row], part[row : row + 2]) for row in range(0, len(part), 2)]


def _set_view(axes: Any, table: Any) -> None:
    shown = np.isin(table["kind"], ("cluster", "range"))
    limits = np.isin(table["kind"], ("excluded", "birth_cloud", "direct"))
    radius = np.append(table["radius"][shown], [1, 3])
    sigma = table["sigma_star"][(shown | limits) & (table["sigma_star"] > 0)]
    axes.set(xlim=(radius.min() / 3, radius.max() * 3), ylim=(sigma.min() / 1.8, sigma.max() * 8))


def _range(axes: Any, label: str, box: Any) -> Any:
    (left, right), (bottom, top) = box["radius"], box["sigma_star"]
    text = " " * label.startswith("_") + f"{plain_text(label)} (range only)"
    size = right - left, top - bottom
    return axes.add_patch(Rectangle((left, bottom), *size, color=SKY, alpha=0.18, lw=0, label=text))


def _limits(axes: Any, table: Any) -> list[Any]:
    handles = []
    for label, line in _pairs(table, "excluded"):
        sigma = line["sigma_star"][0]
        shade = axes.axhspan(axes.get_ylim()[0], sigma, color=VERMILION, alpha=0.14, linewidth=0)
        shade.set_label(r"Excluded for bound clusters, by $M_\mathrm{F}$")
        handles = [shade]
        axes.axhline(sigma, color=VERMILION, linewidth=0.6)
        text, outside = rf"$M_\mathrm{{F}} = {float(label):g}$", axes.get_yaxis_transform()
        axes.text(1.01, sigma, text, transform=outside, va="center", color=VERMILION, fontsize=7)
    ((label, line),) = _pairs(table, "birth_cloud")
    text = rf"Limit for the birth cloud, $M_\mathrm{{F}} = {float(label):g}$"
    return [*handles, axes.axhline(line["sigma_star"][0], color=VERMILION, lw=1.6, label=text)]


def _guides(axes: Any, table: Any) -> list[Any]:
    """Draw the lines, and label masses from the right of the view and times from its left."""
    lines = []
    for kind, (style, unit) in _GUIDES.items():
        for label, line in _pairs(table, kind):
            axes.plot(line["radius"], line["sigma_star"], style, color=GREY, lw=0.6, zorder=1)
            ends = np.column_stack([line["radius"], line["sigma_star"]])
            text = f"${power_of_ten(float(label))}$ {unit}"
            lines.append((text, ends[::-1] if kind == "mass" else ends))
    label_lines(axes, lines, color=GREY, fontsize=6.5)
    return [
        Line2D([], [], ls=style, color=GREY, lw=0.8, label=f"Constant {kind.replace('_', ' ')}")
        for kind, (style, _) in _GUIDES.items()
    ]

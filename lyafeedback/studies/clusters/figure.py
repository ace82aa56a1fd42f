"""Observed clusters in the plane of surface density and radius, above the excluded region."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from lyafeedback.plotting.labels import label_lines, label_points
from lyafeedback.plotting.style import (
    BLUE,
    GREY,
    ORANGE,
    SKY,
    VERMILION,
    distinct,
    panels,
    plain_text,
    power_of_ten,
    rows,
)
from lyafeedback.studies.clusters.symbols import (
    MOST_DETAILED,
    SIGMA_LABEL,
    direct_line,
    draw_clusters,
    legend_entries,
)

_LIMIT_COLOURS = ("#7A2E00", VERMILION, ORANGE)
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
    handles += _dispersal_limits(axes, table) + _paper_limits(axes, table) + _guides(axes, table)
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
    limits = np.isin(
        table["kind"], ("excluded", "birth_cloud", *["direct"] * table.meta["by_one_cloud"])
    )
    limits |= np.isin(table["kind"], ("limit", "without_lya")) & (table["radius"] == 3)
    radius = np.append(table["radius"][shown], [1, 3])
    sigma = table["sigma_star"][(shown | limits) & (table["sigma_star"] > 0)]
    axes.set(xlim=(radius.min() / 3, radius.max() * 3), ylim=(sigma.min() / 3, sigma.max() * 8))


def _range(axes: Any, label: str, box: Any) -> Any:
    (left, right), (bottom, top) = box["radius"], box["sigma_star"]
    text = " " * label.startswith("_") + f"{plain_text(label)} (range only)"
    size = right - left, top - bottom
    return axes.add_patch(Rectangle((left, bottom), *size, color=SKY, alpha=0.18, lw=0, label=text))


def _dispersal_limits(axes: Any, table: Any) -> list[Any]:
    """Draw the limit for each metallicity.

    It is shaded if it is the one that gives the verdicts.
    """
    limits, handles = rows(table, kind="limit"), []
    for label, colour in zip(distinct(limits["label"]), _LIMIT_COLOURS, strict=True):
        curve = [np.asarray(rows(limits, label=label)[name]) for name in ("radius", "sigma_star")]
        text = rf"Limit at ${power_of_ten(float(label))}\,Z_\odot$"
        handles += axes.plot(*curve, color=colour, lw=1.3, label=text)
        if not table.meta["by_one_cloud"]:
            axes.fill_between(*curve, axes.get_ylim()[0], color=VERMILION, alpha=0.08, lw=0)
    curve = rows(table, kind="without_lya")
    text = r"Limit without Ly$\alpha$"
    return handles + axes.plot(curve["radius"], curve["sigma_star"], "k:", lw=1.3, label=text)


def _paper_limits(axes: Any, table: Any) -> list[Any]:
    """Mark the limit for each M_F at the edge. They are shaded if one cloud gives the verdicts."""
    is_shaded = table.meta["by_one_cloud"]
    for label, line in _pairs(table, "excluded"):
        sigma = line["sigma_star"][0]
        if is_shaded:
            axes.axhspan(axes.get_ylim()[0], sigma, color=BLUE, alpha=0.08, linewidth=0)
        axes.axhline(sigma, xmin=0.97, color=BLUE, linewidth=1)
        text, outside = rf"$M_\mathrm{{F}} = {float(label):g}$", axes.get_yaxis_transform()
        axes.text(1.01, sigma, text, transform=outside, va="center", color=BLUE, fontsize=7)
    ((label, line),) = _pairs(table, "birth_cloud")
    text = rf"The paper's limit, $M_\mathrm{{F}} = {float(label):g}$"
    paper = axes.axhline(line["sigma_star"][0], xmax=0.96, color=BLUE, ls="--", lw=1.1, label=text)
    return [paper, *(direct_line(axes, table) if is_shaded else [])]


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

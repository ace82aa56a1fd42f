"""Observed clusters in the plane of surface density and radius, above the excluded region."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from lyafeedback.plotting.labels import draw_guides, label_points, settle_layout
from lyafeedback.plotting.style import (
    BLUE,
    GREY,
    LABELS,
    ORANGE,
    SKY,
    VERMILION,
    add_legend,
    distinct,
    panels,
    plain_text,
    power_of_ten,
    rows,
)
from lyafeedback.studies.clusters.symbols import (
    MOST_DETAILED,
    direct_line,
    draw_clusters,
    legend_entries,
)

_LIMIT_COLOURS = ("#7A2E00", VERMILION, ORANGE)
# For each kind of guide line: its entry in the legend, the unit of its labels, and its dashes.
_GUIDES = {
    "crossing_time": ("Constant crossing time", "Myr", (0, (4, 2))),
    "mass": ("Constant mass", r"$M_\odot$", "-"),
}
_GUIDE_LINE: Any = {"color": "0.7", "linewidth": 0.5}


def draw(table: Any) -> Figure:
    """Draw the clusters, the limits, and lines of constant mass and crossing time."""
    figure, axes = panels(1, 1, (5, 4.5))
    axes.set(xscale="log", yscale="log", xlabel=r"$R_\mathrm{eff}$ (pc)")
    axes.set_ylabel(LABELS["sigma_star"])
    axes.tick_params(which="minor", labelbottom=False)
    _set_view(axes, table)
    clusters = rows(table, kind="cluster")
    draw_clusters(axes, clusters, "radius", clusters)
    handles = legend_entries(clusters)
    handles += [_range(axes, label, box) for label, box in _pairs(table, "range")]
    handles += [
        Line2D([], [], ls=ls, label=text, **_GUIDE_LINE) for text, _, ls in _GUIDES.values()
    ]
    add_legend(figure, handles + _dispersal_limits(axes, table) + _paper_limits(axes, table))
    settle_layout(axes)
    if len(clusters) <= MOST_DETAILED:
        label_points(axes, clusters["radius"], clusters["sigma_star"], clusters["name"])
    draw_guides(axes, _guides(table), GREY)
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
    radius = np.append(table["radius"][shown], [1, 4])  # so that two decades are marked
    sigma = table["sigma_star"][(shown | limits) & (table["sigma_star"] > 0)]
    axes.set(xlim=(radius.min() / 3, radius.max() * 3), ylim=(sigma.min() / 3, sigma.max() * 8))


def _range(axes: Any, label: str, box: Any) -> Any:
    (left, right), (bottom, top) = box["radius"], box["sigma_star"]
    text = " " * label.startswith("_") + f"{plain_text(label)} (range)"
    size = right - left, top - bottom
    return axes.add_patch(Rectangle((left, bottom), *size, color=SKY, alpha=0.18, lw=0, label=text))


def _dispersal_limits(axes: Any, table: Any) -> list[Any]:
    """Draw the limit for each metallicity, and shade below it if this model gives the verdicts."""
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
    """Draw the paper's limit, and a scale of M_F for it. Shade below if it gives the verdicts."""
    is_shaded = table.meta["by_one_cloud"]
    marks = {f"{float(m):g}": line["sigma_star"][0] for m, line in _pairs(table, "excluded")}
    for sigma in marks.values() if is_shaded else ():
        axes.axhspan(axes.get_ylim()[0], sigma, color=BLUE, alpha=0.08, linewidth=0)
    if marks:
        axes.tick_params(which="both", right=False)
        scale = axes.secondary_yaxis("right")
        scale.set_ticks(list(marks.values()), list(marks))
        scale.tick_params(which="both", colors=BLUE, direction="out", labelsize="small")
        scale.tick_params(which="minor", right=False, labelright=False)
        scale.set_ylabel(r"$M_\mathrm{F}$ in the paper's limit", color=BLUE, loc="bottom")
    ((label, line),) = _pairs(table, "birth_cloud")
    text = rf"Paper's limit, $M_\mathrm{{F}} = {float(label):g}$"
    paper = axes.axhline(line["sigma_star"][0], color=BLUE, ls="--", lw=1.1, label=text)
    return [paper, *(direct_line(axes, table) if is_shaded else [])]


def _guides(table: Any) -> list[tuple[str, Any, dict[str, Any]]]:
    """Return the guide lines, each starting from its upper end, where there is most room."""
    guides = []
    for kind, (_, unit, dashes) in _GUIDES.items():
        for label, line in _pairs(table, kind):
            points = np.column_stack([line["radius"], line["sigma_star"]])
            text = f"${power_of_ten(float(label))}$ {unit}"
            guides.append((text, points[np.argsort(-points[:, 1])], _GUIDE_LINE | {"ls": dashes}))
    return guides

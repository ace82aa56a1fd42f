"""Observed clusters in the plane of surface density and radius, above the excluded region."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from lyafeedback.plotting.labels import label_lines, label_points
from lyafeedback.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    distinct,
    panels,
    plain_text,
    power_of_ten,
    rows,
)

_COLOURS = (BLUE, GREEN, PURPLE, ORANGE, SKY, "black")
_MARKERS = "osD^v<"
_GUIDES = {"mass": ("--", r"$M_\odot$"), "crossing_time": (":", "Myr")}
# With more clusters than this, error bars and names would hide them.
_MOST_DETAILED = 60


def draw(table: Any) -> Figure:
    """Draw the clusters, the limits, and lines of constant mass and crossing time."""
    figure, axes = panels(1, 1, (5.6, 5.4))
    axes.set(
        xscale="log",
        yscale="log",
        xlabel=r"$R_\mathrm{eff}$ (pc)",
        ylabel=r"$\Sigma_\star$ ($M_\odot$ pc$^{-2}$)",
    )
    _set_view(axes, table)
    clusters = rows(table, kind="cluster")
    handles = [
        _sample(axes, rows(clusters, label=label), index, detailed=len(clusters) <= _MOST_DETAILED)
        for index, label in enumerate(distinct(clusters["label"]))
    ]
    handles += [_range(axes, label, box) for label, box in _pairs(table, "range")]
    handles += _limits(axes, table) + _guides(axes, table)
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    if len(clusters) <= _MOST_DETAILED:
        label_points(axes, clusters["radius"], clusters["sigma_star"], clusters["name"])
    return figure


def _pairs(table: Any, kind: str) -> list[tuple[str, Any]]:
    """Return each line or box of a kind: its label and its two rows."""
    part = rows(table, kind=kind)
    return [(part["label"][row], part[row : row + 2]) for row in range(0, len(part), 2)]


def _set_view(axes: Any, table: Any) -> None:
    shown = np.isin(table["kind"], ("cluster", "range"))
    limits = np.isin(table["kind"], ("excluded", "birth_cloud"))
    radius = np.append(table["radius"][shown], [1, 3])
    sigma = table["sigma_star"][shown | limits]
    axes.set(xlim=(radius.min() / 3, radius.max() * 3), ylim=(sigma.min() / 5, sigma.max() * 8))


def _sample(axes: Any, part: Any, index: int, detailed: bool) -> Any:
    colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
    radius, sigma = np.asarray(part["radius"]), np.asarray(part["sigma_star"])
    label = " " + plain_text(part["label"][0])  # a legend leaves out a leading underscore
    size, alpha = (4.5, 1.0) if detailed else (1.5, 0.5)
    (points,) = axes.plot(
        radius, sigma, marker, color=colour, ms=size, alpha=alpha, mew=0, label=label, zorder=4
    )
    points.set_rasterized(not detailed)
    if detailed:
        for row in part:
            _errors(axes, row, colour)
    return points


def _errors(axes: Any, row: Any, colour: str) -> None:
    """Draw the error bars. An arrow takes the place of the bar on the open side of a limit."""
    centre = np.array([row["radius"], row["sigma_star"]])
    for axis, (name, view) in enumerate(
        (("radius", axes.get_xlim()), ("sigma_star", axes.get_ylim()))
    ):
        along = np.eye(2, dtype=bool)[axis]
        for sign, side, direction in (("<", "low", -1), (">", "high", 1)):
            if sign in str(row[f"{name}_limit"]):
                arrow = {"arrowstyle": "<-", "color": colour, "lw": 0.7, "shrinkB": 0}
                offset = 13 * direction * along
                axes.annotate("", centre, offset, textcoords="offset points", arrowprops=arrow)
            else:
                end = np.where(along, np.clip(row[f"{name}_{side}"], *view), centre)
                axes.plot(*np.transpose([centre, end]), color=colour, linewidth=0.7, alpha=0.6)


def _range(axes: Any, label: str, box: Any) -> Any:
    (left, right), (bottom, top) = box["radius"], box["sigma_star"]
    text = f" {plain_text(label)} (range only)"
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

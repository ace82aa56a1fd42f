"""Clusters as symbols, with their error bars and the arrows of their limits."""

import re
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from lyafeedback.plotting.style import BLUE, GREEN, ORANGE, PURPLE, SKY, distinct, plain_text, rows

# In a larger sample, error bars and names would hide the symbols.
MOST_DETAILED = 60

_COLOURS = (BLUE, GREEN, PURPLE, "#333333", SKY, ORANGE)
_MARKERS = "osD^v<"


def draw_clusters(axes: Any, clusters: Any, x: str, everyone: Any) -> None:
    """Draw Σ* against the column ``x``. The symbols are those of the legend of ``everyone``."""
    for label, style in _styles(everyone).items():
        part, count = rows(clusters, label=label), len(rows(everyone, label=label))
        is_detailed, is_crowded = count <= MOST_DETAILED, count > 10 * MOST_DETAILED
        size = 4.5 if is_detailed else 1.5 if is_crowded else 3
        for is_unbound in (False, True):
            some = part[(part["verdict"] == "unbound") == is_unbound]
            axes.plot(
                np.asarray(some[x]),
                np.asarray(some["sigma_star"]),
                **style,
                **({"mfc": "white", "mew": size / 5} if is_unbound else {"mew": 0}),
                ms=size,
                alpha=0.5 if is_crowded else 1.0,
                rasterized=is_crowded,
                zorder=4 + is_detailed,
            )
        for row in part if is_detailed else ():
            _errors(axes, row, x, style["color"])


def legend_entries(clusters: Any) -> list[Any]:
    """Return an entry for each sample, and one for the open symbols if there are any."""
    # A legend leaves out a label that starts with an underscore.
    entries = [
        Line2D([], [], **style, ms=4.5, mew=0, label=re.sub("^_", " _", plain_text(label)))
        for label, style in _styles(clusters).items()
    ]
    if np.any(clusters["verdict"] == "unbound"):
        text = "Unbound (open symbols)"
        entries.append(Line2D([], [], ls="", marker="o", ms=4.5, c="k", mfc="white", label=text))
    return entries


def direct_line(axes: Any, table: Any) -> list[Any]:
    """Draw the limit from direct radiation pressure, if the table has it."""
    style = {"color": "black", "lw": 0.9, "ls": "-.", "label": "Direct pressure alone"}
    return [axes.axhline(sigma, **style) for sigma in rows(table, kind="direct")["sigma_star"][:1]]


def _styles(clusters: Any) -> dict[str, dict[str, Any]]:
    return {
        label: {
            "color": _COLOURS[i % len(_COLOURS)],
            "marker": _MARKERS[i % len(_MARKERS)],
            "ls": "",
        }
        for i, label in enumerate(distinct(clusters["label"]))
    }


def _errors(axes: Any, row: Any, x: str, colour: str) -> None:
    """Draw the error bars. An arrow takes the place of the bar on the open side of a limit."""
    centre = np.array([row[x], row["sigma_star"]])
    for axis, (name, view) in enumerate(((x, axes.get_xlim()), ("sigma_star", axes.get_ylim()))):
        if f"{name}_limit" not in row.colnames:
            continue
        along = np.eye(2, dtype=bool)[axis]
        for sign, side, direction in (("<", "low", -1), (">", "high", 1)):
            if sign in str(row[f"{name}_limit"]):
                arrow = {"arrowstyle": "<-", "color": colour, "lw": 0.7, "shrinkB": 0}
                offset = 13 * direction * along
                axes.annotate("", centre, offset, textcoords="offset points", arrowprops=arrow)
            else:
                end = np.where(along, np.clip(row[f"{name}_{side}"], *view), centre)
                axes.plot(*np.transpose([centre, end]), color=colour, linewidth=0.7, alpha=0.6)

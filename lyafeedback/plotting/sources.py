"""How the figures of the series tell source sizes and methods apart."""

from collections.abc import Iterable
from typing import Any

from matplotlib.lines import Line2D

from lyafeedback.plotting.style import BLUE, GREEN, GREY, VERMILION

METHOD_STYLES: dict[str, Any] = {
    "series": {"linestyle": "-"},
    "fit": {"linestyle": "--", "linewidth": 1},
    "COLT": {"linestyle": "", "marker": "o", "markersize": 3.5, "fillstyle": "none"},
}
_METHOD_LABELS = {"series": "Series", "fit": "Fit of Nebrin+2025", "COLT": "COLT Monte Carlo"}


def source_colour(size: float) -> str:
    """Return the colour of a point, a uniform or an in-between source."""
    return {0.0: BLUE, 1.0: VERMILION}.get(size, GREEN)


def source_label(size: float) -> str:
    """Name a source size."""
    return {0.0: "Point source", 1.0: "Uniform source"}.get(
        size, rf"$\tau_\mathrm{{s}}/\tau = {size:g}$"
    )


def legend_handles(sizes: Iterable[float], methods: Iterable[str]) -> list[Line2D]:
    """Return the legend's entries: the colour of each size, and the line of each method."""
    methods = list(methods)
    if len(methods) == 1:  # then the coloured lines are all that is drawn
        methods = []
    return [
        *(Line2D([], [], color=source_colour(size), label=source_label(size)) for size in sizes),
        *(Line2D([], [], color=GREY, label=_METHOD_LABELS[m], **METHOD_STYLES[m]) for m in methods),
    ]


def draw_curves(axes: Any, table: Any, x: str, y: str) -> None:
    """Draw a curve for each source size and method in the table."""
    for curve in table.group_by(["source_size", "method"]).groups:
        size, method = curve[0]["source_size", "method"]
        axes.loglog(curve[x], curve[y], color=source_colour(size), **METHOD_STYLES[method])

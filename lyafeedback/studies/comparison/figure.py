"""A scenario over the baseline."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import (
    BLUE,
    GREY,
    LABELS,
    PAGE_WIDTH,
    PARTNER_COLOURS,
    PARTNER_LABELS,
    VERMILION,
    distinct,
    new_figure,
    plain_text,
    rows,
)

_PLANES = {
    "overview": ("Overview", "metallicity", "column_HI"),
    "pop3": ("Pop III disc", "density", "molecular_fraction"),
}
_RATIO = "Scenario / baseline"


def draw(table: Any) -> Figure:
    """Draw the ratios of the atomic data, and of p_d and M_F in both planes, and the limits."""
    figure = new_figure((PAGE_WIDTH, 7.6))
    top, below = figure.subfigures(2, squeeze=False, height_ratios=(2, 4)).flat
    for axes, panel in zip(top.subplots(1, 3), (_atomic_data, _limit, _clusters), strict=True):
        panel(axes, table)
    for pair, (name, (title, *plane)) in zip(below.subplots(2, 2), _PLANES.items(), strict=True):
        for axes, quantity in zip(
            pair, ("destruction_probability", "force_multiplier"), strict=True
        ):
            part = rows(table, table=name, quantity=quantity)
            x, y = plane
            mesh = maps.colour_map(axes, part, x, y, "ratio", **maps.ratio_scale(part["ratio"]))
            maps.colour_bar(mesh, axes, _RATIO)
            uniform = np.allclose(part["ratio"], part["ratio"][0], rtol=1e-9, atol=0)
            remark = rf", $\times\,{part['ratio'][0]:.3g}$ throughout" * uniform
            axes.set_title(f"{title}: {LABELS[quantity]}{remark}")
    figure.suptitle(f"Scenario {plain_text(table.meta['settings']['scenario'])}")
    return figure


def _atomic_data(axes: Any, table: Any) -> None:
    curves = [
        (rows(table, table="rates", quantity=name), label, PARTNER_COLOURS[name])
        for name, label in PARTNER_LABELS.items()
    ]
    curves.append((rows(table, table="h2_lines"), "H$_2$ lines", "black"))
    axes.axhline(1, color=GREY, linewidth=0.6)
    for curve, label, colour in curves:
        if np.any(curve["ratio"] != 1):
            axes.plot(curve["temperature"], curve["ratio"], color=colour, label=label)
    for name, label, line in (("dust", "Dust", "--"), ("raman", "Raman", ":")):
        (ratio,) = rows(table, table=name)["ratio"]
        if ratio != 1:
            axes.axhline(ratio, color="black", linestyle=line, label=label)
    axes.set(xscale="log", xlim=(1, 1e5), xlabel=LABELS["temperature"], ylabel=_RATIO)
    axes.autoscale(axis="y")  # which horizontal lines alone do not bring about
    if axes.get_ylim()[1] > 20:
        axes.set_yscale("log")
    changed = bool(axes.get_legend_handles_labels()[0])
    axes.set_title("Atomic data" if changed else "Atomic data: no change")
    if changed:
        axes.legend()


def _limit(axes: Any, table: Any) -> None:
    """Draw the factor by which the limit on Σ* changes, for each radius."""
    part = rows(table, table="dispersal")
    axes.axhline(1, color=GREY, linewidth=0.6)
    for radius in distinct(part["radius"]):
        curve = rows(part, radius=radius)
        axes.plot(curve["metallicity"], curve["ratio"], label=f"{radius:g} pc")
    axes.set(title=r"Limit on $\Sigma_\bigstar$", xlabel=LABELS["metallicity"], ylabel=_RATIO)
    axes.set(xscale="log", xmargin=0)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.legend()


def _clusters(axes: Any, table: Any) -> None:
    """Draw each cluster's Σ* over its limit: above 1, feedback allows it."""
    part = rows(table, table="clusters", quantity="sigma_star_over_limit")
    order = np.argsort(part["baseline"])
    rank = np.arange(1, len(part) + 1)
    axes.axhline(1, color=GREY, linewidth=0.6)
    axes.plot(rank, part["baseline"][order], "o", c=BLUE, fillstyle="none", label="Baseline")
    axes.plot(rank, part["scenario"][order], ".", c=VERMILION, label="Scenario")
    axes.set(
        title="Clusters",
        yscale="log",
        xlabel=r"Rank in $\Sigma_\bigstar$",
        ylabel=r"$\Sigma_\bigstar$ over its limit",
    )
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend(loc="upper left")

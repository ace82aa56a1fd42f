"""Monte Carlo beside the solvers: the force, the escape fraction and the spectra."""

import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lyafeedback.plotting.style import (
    BLUE,
    COLOURS,
    GREEN,
    LABELS,
    PAGE_WIDTH,
    VERMILION,
    add_legend,
    distinct,
    panels,
    plain_text,
    rows,
)

_MONTE_CARLO: Any = {"marker": "o", "markersize": 3.5, "linestyle": "none"}
_SOLVERS: dict[str, Any] = {
    "transfer": {"marker": "_", "markersize": 9, "linewidth": 0.9},
    "series": {"marker": "x", "markersize": 3, "linewidth": 0.9, "linestyle": ":"},
}
_NAMES = {"transfer": "Transfer solver", "series": "Series"}
_COLT: Any = {"marker": "D", "markersize": 6, "markerfacecolor": "none", "linestyle": "none"}
_PANELS = {
    "force": ("a_tau", "force_multiplier", r"$a\tau$", LABELS["force_multiplier"]),
    "escape": (
        "scaled_depth",
        "escape_fraction",
        r"$(a\tau)^{1/3}\,\tau_\mathrm{abs}$",
        "Escape fraction",
    ),
}


def draw(table: Any) -> Figure:
    """Draw M_F against aτ, and the escape fraction against the depth of dust."""
    figure, grid = panels(1, 2, (PAGE_WIDTH, 4.0))
    for axes, (plot, (x, y, x_label, y_label)) in zip(grid, _PANELS.items(), strict=True):
        # A panel that no case asks for shows them all.
        cases = rows(table, plot=plot) if plot in table["plot"] else table
        for rank, (curve, colour) in enumerate(zip(distinct(cases["curve"]), cycle(COLOURS))):
            points = rows(cases, curve=curve)
            points = points[np.argsort(points[x])]
            # Curves that differ only in core-skipping share a solution, in the first colour.
            for method, look in _SOLVERS.items():
                solved = np.ma.filled(points[f"{method}_{y}"], np.nan)
                axes.plot(points[x], solved, color=colour, zorder=-rank, **look)
            axes.plot(points[x], np.ma.filled(points[f"colt_{y}"], np.nan), color=colour, **_COLT)
            style = _MONTE_CARLO | {"color": colour, "label": plain_text(curve)}
            axes.errorbar(points[x], points[y], points[f"{y}_error"], **style)
        axes.set(xscale=_scale(cases[x]), yscale=_scale(cases[y]), xlabel=x_label, ylabel=y_label)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14))
    methods = {"Monte Carlo, with its standard error": _MONTE_CARLO}
    methods |= {_NAMES[method]: look for method, look in _SOLVERS.items()}
    if any(np.ma.count(table[f"colt_{y}"]) for _, y, *_ in _PANELS.values()):
        methods["COLT"] = _COLT
    handles = [Line2D([], [], color="black", label=k, **style) for k, style in methods.items()]
    add_legend(figure, handles, "upper")
    return figure


def draw_spectra(table: Any) -> Figure:
    """Draw the spectrum of each case that asks for it, or of all if none does."""
    chosen = rows(table, plot="spectrum") if "spectrum" in table["plot"] else table
    cases = distinct(chosen["case"])
    columns = min(len(cases), 2)
    lines = math.ceil(len(cases) / columns)
    figure, grid = panels(lines, columns, (PAGE_WIDTH, 2.4 * lines + 0.8), squeeze=False)
    for axes, case in zip(grid.flat, cases, strict=False):
        _spectrum(axes, rows(chosen, case=case))
        axes.set_title(plain_text(case))
    for spare in grid.flat[len(cases) :]:
        spare.set_axis_off()
    add_legend(figure, grid[0, 0].get_legend_handles_labels()[0], "upper")
    figure.supxlabel(
        "Velocity in the frame of the cloud's edge (km s$^{-1}$), positive to the red",
        fontsize="medium",
    )
    return figure


def _spectrum(axes: Any, table: Any) -> None:
    velocity, photons, error = (
        np.asarray(table[name]) for name in ("velocity", "photons", "photons_error")
    )
    band = photons - error, photons + error
    axes.fill_between(velocity, *band, step="mid", color=BLUE, alpha=0.3, linewidth=0)
    label = "Monte Carlo, with its standard error"
    axes.step(velocity, photons, where="mid", color=BLUE, linewidth=0.8, label=label)
    for method, colour, dashes in ("transfer", VERMILION, "-"), ("series", GREEN, "--"):
        solved = np.ma.filled(table[method], np.nan)
        axes.plot(velocity, solved, dashes, color=colour, linewidth=1.1, label=_NAMES[method])
    axes.set(ylabel="Escaping fraction per unit $x$", ylim=(0, None), xmargin=0)


def _scale(values: Any) -> str:
    return "log" if np.min(values) > 0 else "linear"

"""The figure of `lyafeedback cloud --plot`."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from atomic.errors import InputError
from cloudmodel.gas.cloud import stated_fields
from cloudmodel.output.columns import UNITS, as_table
from lyafeedback.cli.cloud_inputs import Inputs
from lyafeedback.plotting.notation import symbol, typeset, unit_symbol
from lyafeedback.plotting.style import COLOURS, LABELS, add_legend, figure_ending, panels, render
from lyafeedback.studies.assumptions import method_assumptions, setting

_DASHES = ("-", "--", ":", "-.")
_MOST_LINES = len(COLOURS) * len(_DASHES)
_RESULTS = ("force_multiplier", "efficiency")


def check_plot(path: Path, inputs: Inputs) -> None:
    """Refuse a figure of M_F that we could not draw, before the work is done."""
    check_lines(path, inputs)
    if len(inputs.cloud) == 1:
        raise InputError("--plot needs a TABLE or a sweep, such as --column-HI 1e18:1e24:25")


def check_lines(path: Path, inputs: Inputs) -> None:
    """Refuse an unknown format, or a sweep with too many lines."""
    figure_ending(path)
    lines = inputs.cloud.shape[0] // max(inputs.swept.values(), default=inputs.cloud.shape[0])
    if lines > _MOST_LINES:
        raise InputError(f"--plot would draw {lines} lines, and {_MOST_LINES} is the most")


def draw_results(inputs: Inputs, results: dict[str, Any], method: str, path: Path) -> None:
    """Draw the results of `lyafeedback cloud`."""
    fields = {"column_HI": inputs.cloud.column_HI} | stated_fields(inputs.cloud)
    draw_columns(inputs, fields, results, "column_HI", UNITS, method, path)


def draw_columns(
    inputs: Inputs,
    fields: dict[str, Any],
    results: dict[str, Any],
    usual_x: str,
    units: dict[str, str],
    method: str,
    path: Path,
) -> None:
    """Draw the results against the longest sweep, or else against the column `usual_x`."""
    fields = fields | inputs.columns
    table = as_table({"past_limits": "none"} | fields | results, units)
    x = max(inputs.swept, key=inputs.swept.__getitem__, default=usual_x)
    others = [name for name in inputs.swept if name != x]
    file_rows = len(table) // math.prod(inputs.swept.values())
    if inputs.swept and file_rows > 1:
        table["row"] = 1 + np.arange(len(table)) * file_rows // len(table)
        others.insert(0, "row")
    shared = ", ".join(
        setting(name, np.max(values), units.get(name, ""))
        for name, values in fields.items()
        if np.ptp(values) == 0
    )
    shared = f"In all clouds {shared}. " if shared else ""
    table.meta["assumes"] = shared + method_assumptions(method, bool(inputs.cloud.mach.any()))
    if inputs.swept and "efficiency_low" in results:
        table.meta["assumes"] += " The efficiency's bands are for less and for more dust."
    if inputs.swept and "force_multiplier_low" in results:
        table.meta["assumes"] += " The bands are the range of M_F that --explain gives."
    drawing = partial(_draw, x=x, others=others, joined=bool(inputs.swept), units=units)
    render(drawing, table, [path])


def _draw(table: Table, x: str, others: list[str], joined: bool, units: dict[str, str]) -> Figure:
    results = [name for name in _RESULTS if name in table.colnames]
    size = 4.8, 1.1 + 2.1 * len(results)
    figure, column = panels(len(results), 1, size, sharex=True, squeeze=False)
    labels = np.array(
        [", ".join(_setting(name, row[name], units) for name in others) for row in table]
    )
    for axes, name in zip(column[:, 0], results, strict=True):
        handles = []
        for index, label in enumerate(dict.fromkeys(labels.tolist())):
            part = table[labels == label]
            part.sort(x)
            dashes, colour = divmod(index, len(COLOURS))
            style = {"color": COLOURS[colour], "ls": _DASHES[dashes] if joined else ""}
            marker = "." if len(part) <= 100 or not joined else ""
            handles += axes.plot(part[x], part[name], marker=marker, label=label, **style)
            past = part[part["past_limits"] != "none"]
            axes.plot(past[x], past[name], "x", color="black", ms=4, mew=0.6)
            if f"{name}_error" in part.colnames:
                axes.errorbar(part[x], part[name], part[f"{name}_error"], c=style["color"], ls="")
            if f"{name}_low" in part.colnames and joined:
                band = part[f"{name}_low"], part[f"{name}_high"]
                axes.fill_between(
                    *map(np.asarray, (part[x], *band)), color=style["color"], alpha=0.2, lw=0
                )
        axes.set(xscale=_scale(table[x]), yscale=_scale(table[name]), ylabel=LABELS[name])
    axes.set_xlabel(LABELS.get(x) or _axis_label(x, units.get(x)))
    handles = handles if others else []
    if np.any(table["past_limits"] != "none"):
        handles.append(Line2D([], [], c="k", ls="", marker="x", ms=4, label="Past a limit"))
    add_legend(figure, handles)
    return figure


def _setting(name: str, value: float, units: dict[str, str]) -> str:
    """Label a line. It has six digits, so that lines of nearly the same value stay apart."""
    return typeset(setting(name, value, units.get(name, ""), digits=6))


def _axis_label(name: str, unit: str | None) -> str:
    return typeset(f"{symbol(name)} ({unit_symbol(unit)})" if unit else symbol(name))


def _scale(values: Any) -> str:
    return "log" if values.max() > 10 * values.min() > 0 else "linear"

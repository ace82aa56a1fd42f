"""The populations of the H₂ levels that absorb Lyα, and the destruction that they cause."""

from typing import Any

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from lyafeedback.plotting.style import COLOURS, GREY, LABELS, PAGE_WIDTH, new_figure, power_of_ten

_MOST_LEVELS = 6


def draw(table: Table) -> Figure:
    """Draw both against temperature, and below them where the lines lie."""
    lines = table.meta.get("absorbers")
    figure = new_figure((PAGE_WIDTH, 5.4 if lines else 3.1))
    layout = "ab;cc" if lines else "ab"
    axes = figure.subplot_mosaic(layout, height_ratios=[3, 2] if lines else [1])
    table = table[(table["temperature"] >= 300) & (table["temperature"] <= 1e4)]
    _draw_populations(axes["a"], table)
    _draw_term(axes["b"], table)
    for panel in (axes["a"], axes["b"]):
        panel.set(xlabel=LABELS["temperature"], xmargin=0)
        panel.set_xticks([300, 1000, 3000, 1e4], ["300", "1000", "3000", "10000"])
    if lines:
        _draw_lines(axes["c"], lines)
    return figure


def _draw_populations(axes: Any, table: Table) -> None:
    """Draw the lower levels of the lines nearest to Lyα."""
    levels = [name for name in table.colnames if name.startswith("population_")]
    for index, name in enumerate(levels[:_MOST_LEVELS]):
        v, J = name.removeprefix("population_v").split("_J")
        line = ("-", "--", "-.")[index // 2]
        axes.loglog(table["temperature"], table[name], line, label=f"$v = {v}$, $J = {J}$")
    axes.set(xscale="log", ylabel="Share of the molecules, in LTE")
    if levels:
        axes.set_ylim(bottom=max(axes.get_ylim()[0], 1e-22))
        axes.legend(loc="lower right")


def _draw_term(axes: Any, table: Table) -> None:
    temperature = table["temperature"]
    axes.loglog(temperature, table["level_sum"], c="black", label="LTE")
    for name in (name for name in table.colnames if name.startswith("at_density_")):
        density = power_of_ten(float(name.removeprefix("at_density_")))
        axes.loglog(temperature, table[name], label=rf"$n_\mathrm{{HI}} = {density}$ cm$^{{-3}}$")
    axes.loglog(temperature, table["nebrin2025_fit"], "--", c=GREY, label="Fit of Nebrin+2025")
    axes.set_ylabel(r"$p_\mathrm{d,H_2}\ /\ (n_\mathrm{H_2}/n_\mathrm{HI})$")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 1e-22))
    axes.legend(loc="lower right")


def _draw_lines(axes: Any, lines: dict[str, Any]) -> None:
    velocity = np.array(lines["velocity"])
    for colour, (temperature, strength) in zip(COLOURS, lines["strength"].items(), strict=False):
        axes.plot(velocity, strength, "o", c=colour, ms=3.5, label=f"{temperature} K")
        axes.vlines(velocity, 1e-300, strength, color="0.75", lw=0.7, zorder=1)
    strengths = np.array(list(lines["strength"].values()))
    if strengths.any():
        top = strengths.max()
        axes.set(yscale="log", ylim=(top * 1e-8, top * 1e3))
    if (near := velocity[lines["is_near"]]).size:
        span = min(near.min(), 0) - 30, max(near.max(), 0) + 30
        axes.axvspan(*span, color="0.9", zorder=0, label=r"In the paper's $p_\mathrm{d}$")
    axes.set(
        xlabel=r"Distance from Ly$\alpha$ (km s$^{-1}$), positive to the red",
        ylabel="Strength per molecule, in LTE",
    )
    axes.legend(loc="upper right", ncols=3)

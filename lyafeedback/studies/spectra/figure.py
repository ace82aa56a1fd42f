"""Emergent spectra."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lyafeedback.plotting.style import BLUE, PAGE_WIDTH, distinct, panels, power_of_ten, rows


def draw(table: Any) -> Figure:
    """Draw the paper's four spectra."""
    figure, grid = panels(2, 2, (PAGE_WIDTH, 5.6))
    for axes, case in zip(grid.flat, distinct(table["case"]), strict=True):
        cloud = table.meta["cases"][case]
        _spectrum(axes, rows(table, case=case))
        title = [case.capitalize(), f"$T = {power_of_ten(cloud['temperature'])}$ K"]
        if cloud["absorption_depth"]:
            title.append(rf"$\tau_\mathrm{{abs}} = {cloud['absorption_depth']:g}$")
        if cloud["velocity"]:
            title.append(f"$v = {cloud['velocity']:g}$ km s$^{{-1}}$")
        axes.set_title(", ".join(title))
    figure.suptitle(rf"Uniform source, $\tau = {power_of_ten(table.meta['tau'])}$, with recoil")
    return figure


def draw_one(table: Any) -> Figure:
    """Draw one cloud's spectrum."""
    figure, axes = panels(1, 1, (4.8, 3.4))
    _spectrum(axes, table)
    return figure


def _spectrum(axes: Any, table: Any) -> None:
    x, photons = np.asarray(table["x"]), np.asarray(table["photons"])
    if "photons_error" in table.colnames:
        error = np.asarray(table["photons_error"])
        axes.fill_between(x, photons - error, photons + error, step="mid", alpha=0.3, linewidth=0)
        axes.step(x, photons, where="mid", color=BLUE, linewidth=1)
    else:
        axes.plot(x, photons, color=BLUE)
    if photons.max() > 0:
        bright = x[photons > 1e-3 * photons.max()]
        margin = 0.1 * max(np.abs(bright))
        axes.set_xlim(min(bright.min(), 0) - margin, max(bright.max(), 0) + margin)
    axes.set(
        xlabel=r"$x = (\nu - \nu_{\mathrm{Ly}\alpha})/\Delta\nu_\mathrm{D}$",
        ylabel="Escaping fraction per unit $x$",
        ylim=(0, None),
    )
    axes.tick_params(top=False)
    widest = np.abs(x).argmax()
    speed = float(table["velocity"][widest]) / x[widest]
    top = axes.secondary_xaxis("top", (lambda value: speed * value, lambda value: value / speed))
    top.set_xlabel("Velocity (km s$^{-1}$), positive to the red")

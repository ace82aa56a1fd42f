"""Emergent spectra."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cloudmodel.results import Spectrum
from lyafeedback.plotting.style import PAGE_WIDTH, distinct, panels, power_of_ten, rows


def draw(table: Any) -> Figure:
    """Draw the paper's four spectra."""
    figure, grid = panels(2, 2, (PAGE_WIDTH, 5.6))
    for axes, case in zip(grid.flat, distinct(table["case"]), strict=True):
        cloud = table.meta["cases"][case]
        part = rows(table, case=case)
        Spectrum(*(np.asarray(part[name]) for name in ("x", "velocity", "photons"))).plot(axes)
        title = [case.capitalize(), f"$T = {power_of_ten(cloud['temperature'])}$ K"]
        if cloud["absorption_depth"]:
            title.append(rf"$\tau_\mathrm{{abs}} = {cloud['absorption_depth']:g}$")
        if cloud["velocity"]:
            title.append(f"$v = {cloud['velocity']:g}$ km s$^{{-1}}$")
        axes.set_title(", ".join(title))
    figure.suptitle(rf"Uniform source, $\tau = {power_of_ten(table.meta['tau'])}$, with recoil")
    return figure

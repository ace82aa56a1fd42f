"""The four maps of the destruction probability."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, VERMILION, distinct, panels, rows

_PLANE = "density", "molecular_fraction"
_COLUMNS = (10.0 ** np.arange(15, 29)).tolist()
_LTE_ERRORS = (2, 10, 100)


def draw(table: Any) -> Figure:
    """Draw p_d at each temperature, with contours of the critical HI column."""
    figure, grid = panels(2, 2, (PAGE_WIDTH, 5.6), sharex=True, sharey=True)
    name = "destruction_probability"
    norm = LogNorm(table[name].min(), table[name].max())
    for axes, temperature in zip(grid.flat, distinct(table["temperature"]), strict=True):
        part = rows(table, temperature=temperature)
        mesh = maps.colour_map(axes, part, *_PLANE, name, norm=norm)
        maps.contours(axes, part, *_PLANE, "critical_column_HI", _COLUMNS)
        axes.set_title(f"$T = {temperature:g}$ K")
        _mark_lte_error(axes, part)
        axes.label_outer()
    maps.colour_bar(mesh, grid, f"Destruction probability {LABELS[name]}", aspect=35)
    dashed = "\nDashed, from the right: LTE would overrate $p_\\mathrm{{d}}$ {}, {} and {} times."
    figure.suptitle(
        rf"Solid contours: $N_\mathrm{{HI,crit}}$ (cm$^{{-2}}$), at which $\mathcal{{P}} = "
        rf"{table.meta['critical_P']}$. Redshift {table.meta['redshift']}."
        + dashed.format(*_LTE_ERRORS)
        * bool(table["lte_over_actual"].max() > _LTE_ERRORS[0])
    )
    return figure


def _mark_lte_error(axes: Any, part: Any) -> None:
    density, molecular, ratio = maps.gridded(part, *_PLANE, "lte_over_actual")
    if levels := [level for level in _LTE_ERRORS if ratio.min() < level < ratio.max()]:
        style = {"colors": VERMILION, "linestyles": "--", "linewidths": 1.1}
        axes.contour(density, molecular, np.log(ratio), np.log(levels), **style)

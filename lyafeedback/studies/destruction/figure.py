"""The four maps of the destruction probability."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, distinct, panels, rows

_PLANE = "density", "molecular_fraction"
_COLUMNS = (10.0 ** np.arange(15, 29)).tolist()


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
        axes.label_outer()
    maps.colour_bar(mesh, grid, f"Destruction probability {LABELS[name]}", aspect=35)
    figure.suptitle(
        rf"Contours: $N_\mathrm{{HI,crit}}$ (cm$^{{-2}}$), at which $\mathcal{{P}} = "
        rf"{table.meta['critical_P']}$. Redshift {table.meta['redshift']}."
    )
    return figure

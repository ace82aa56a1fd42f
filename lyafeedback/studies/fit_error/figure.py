"""Maps of the paper's fit over the series."""

from typing import Any

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.sources import source_label
from lyafeedback.plotting.style import PAGE_WIDTH, distinct, panels, rows

_PLANES = {
    "losses": ("destruction and absorption", "P", "epsilon1"),
    "expansion": ("recoil and expansion", "x1", "gamma1"),
    "collapse": ("recoil and collapse", "x1", "gamma1"),
}


def draw(table: Any) -> Figure:
    """Draw a row for each pair of effects, and a column for each source size."""
    figure, grid = panels(3, 3, (PAGE_WIDTH, 6.8), sharey="row")
    colours = {"norm": LogNorm(0.1, 10), "cmap": "RdBu_r"}
    for row, (plane, (effects, x, y)) in zip(grid, _PLANES.items(), strict=True):
        for axes, size in zip(row, distinct(table["source_size"]), strict=True):
            part = rows(table, plane=plane, source_size=size)
            mesh = maps.colour_map(axes, part, x, y, "ratio", **colours)
            axes.set_title(f"{source_label(size)},\n{effects}")
        for axes in row[1:]:
            axes.set_ylabel("")
    maps.colour_bar(mesh, grid, "Fit / series", aspect=40, extend="both")
    return figure

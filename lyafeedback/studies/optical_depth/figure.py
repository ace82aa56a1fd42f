"""M_F against aτ in the paper's five test set-ups."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.sources import draw_curves, legend_handles
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, distinct, panels, rows

_TITLES = {
    "static": "No other effect",
    "destruction": r"$p_\mathrm{d} = 7.5\times10^{-8}$, 10 K",
    "recoil": "Recoil, 100 K",
    "absorption": r"$\tau_\mathrm{abs} = 5\times10^{-10}\,\tau$, 100 K",
    "expansion": r"$v = 30\,(\tau/10^{10})$ km s$^{-1}$, 100 K",
}


def draw(table: Any) -> Figure:
    """Draw the series, the fit and, where the table has them, COLT's results."""
    figure, grid = panels(2, 3, (PAGE_WIDTH, 4.8), sharey=True)
    *drawn, spare = grid.flat
    for axes, (setup, title) in zip(drawn, _TITLES.items(), strict=True):
        draw_curves(axes, rows(table, setup=setup), "a_tau", "force_multiplier")
        axes.set(title=title, xlabel=r"$a\tau$", xmargin=0)
        axes.minorticks_off()
    for axes in grid[:, 0]:
        axes.set_ylabel(LABELS["force_multiplier"])
    handles = legend_handles(distinct(table["source_size"]), distinct(table["method"]))
    spare.legend(handles=handles, loc="center")
    spare.set_axis_off()
    return figure

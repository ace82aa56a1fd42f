"""The escape fraction of a static, dusty cloud."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.sources import draw_curves, legend_handles
from lyafeedback.plotting.style import COLUMN_WIDTH, distinct, panels


def draw(table: Any) -> Figure:
    """Draw the series and, where the table has them, COLT's results."""
    figure, axes = panels(1, 1, (COLUMN_WIDTH, 3.2))
    draw_curves(axes, table, "scaled_depth", "escape_fraction")
    axes.set(
        xlabel=r"$(a\tau)^{1/3}\,\tau_\mathrm{abs}$",
        ylabel="Escape fraction",
        ylim=(3e-5, 1.5),
        xmargin=0,
    )
    handles = legend_handles(distinct(table["source_size"]), distinct(table["method"]))
    axes.legend(handles=handles, loc="lower left")
    return figure

"""One shell's history, as the library draws it."""

from typing import Any

from matplotlib.figure import Figure

from cloudmodel.stars.history import draw_history
from lyafeedback.plotting.style import PAGE_WIDTH, new_figure


def draw(table: Any) -> Figure:
    """Draw the four panels."""
    figure = new_figure((PAGE_WIDTH, 4.8))
    draw_history(figure, table, table.meta["outcome"])
    return figure

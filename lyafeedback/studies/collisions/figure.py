"""The cross-sections and rates of all partners."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lyafeedback.plotting.style import (
    GREY,
    LABELS,
    PAGE_WIDTH,
    PARTNER_COLOURS,
    PARTNER_LABELS,
    add_legend,
    panels,
    rows,
)

_AXES = {
    "cross_section": ("Centre-of-mass energy (eV)", r"$\sigma(2s \to 2p)$ (cm$^2$)", (1e-5, 100)),
    "rate": (LABELS["temperature"], r"$k(2s \to 2p)$ (cm$^3$ s$^{-1}$)", (1, 1e5)),
}
_MOST_DECADES = 11


def draw(table: Any) -> Figure:
    """Draw each curve solid where it rests on data, and dotted where it is mostly extrapolated."""
    quantities = [name for name in _AXES if name in table["quantity"]]
    figure, grid = panels(1, len(quantities), (PAGE_WIDTH, 3.3), squeeze=False)
    for axes, quantity in zip(grid.flat, quantities, strict=True):
        for partner, colour in PARTNER_COLOURS.items():
            curve = rows(table, quantity=quantity, partner=partner)
            value = np.where(curve["value"] > 0, curve["value"], np.nan)
            axes.plot(curve["x"], value, ":", color=colour)
            axes.plot(curve["x"], np.where(curve["outside_share"] < 0.5, value, np.nan), c=colour)
        xlabel, ylabel, span = _AXES[quantity]
        axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel, xlim=span)
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, high * 10.0**-_MOST_DECADES), high)
    sources = table.meta["partner_sources"]
    handles = [
        Line2D([], [], color=PARTNER_COLOURS[partner], label=_label(partner, sources[partner]))
        for partner in PARTNER_COLOURS
    ]
    handles.append(Line2D([], [], color=GREY, linestyle=":", label="Mostly extrapolated"))
    add_legend(figure, handles, "upper")
    return figure


def _label(partner: str, source: str) -> str:
    return PARTNER_LABELS[partner] + ", reconstructed" * source.startswith("Reconstructed")

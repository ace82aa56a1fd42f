"""The default atomic data over those printed in the paper."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import (
    GREY,
    LABELS,
    PAGE_WIDTH,
    PARTNER_COLOURS,
    PARTNER_LABELS,
    panels,
    rows,
)


def draw(table: Any) -> Figure:
    """Draw the ratio of the rates, of the H₂-line term and of the dust opacities."""
    figure, (rates, lines, dust) = panels(1, 3, (PAGE_WIDTH, 3.1), width_ratios=(4, 3, 3))
    for partner, label in PARTNER_LABELS.items():
        curve = rows(table, quantity="rate", name=partner)
        line = "--" if partner in ("He", "e") else "-"
        colour = PARTNER_COLOURS[partner]
        rates.loglog(curve["temperature"], curve["ratio"], line, color=colour, label=label)
    rates.set(title=r"$2s \to 2p$ rates", ylim=(0.7, 300))
    rates.legend(ncols=2, loc="upper right")
    curve = rows(table, quantity="h2_lines")
    lines.semilogx(curve["temperature"], curve["ratio"], color="black")
    lines.set(title=r"Destruction by H$_2$ lines", ylim=(0, None))
    models = rows(table, quantity="dust")
    dust.plot(models["name"].tolist(), models["ratio"], "ko", markersize=4)
    dust.set(title=r"Dust opacity at Ly$\alpha$", ylim=(0.8, 1.05), xmargin=0.1)
    dust.tick_params(axis="x", labelrotation=60)
    for axes in (rates, lines):
        axes.set(xlabel=LABELS["temperature"], xmargin=0)
    for axes in (rates, lines, dust):
        axes.set_ylabel("Our value / the paper's")
        axes.axhline(1, color=GREY, linewidth=0.6, zorder=0)
    return figure

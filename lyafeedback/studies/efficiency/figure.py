"""The efficiency against surface density: ours beside simulations, and beside the paper's."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lyafeedback.plotting.style import (
    COLOURS,
    LABELS,
    PAGE_WIDTH,
    add_legend,
    distinct,
    panels,
    power_of_ten,
    rows,
)


def draw(table: Any) -> Figure:
    """Draw our efficiencies twice, with what each panel compares them with as dashes."""
    figure, both = panels(1, 2, (PAGE_WIDTH, 3.4), sharey=True)
    others = {"without_lya": r"Without Ly$\alpha$", "paper": "The paper's Eq. 115"}
    metallicities = distinct(rows(table, kind="with_lya")["metallicity"])
    for axes, (other, words) in zip(both, others.items(), strict=True):
        handles = []
        for metallicity, colour in zip(metallicities, COLOURS, strict=False):
            ours, theirs = (
                rows(table, kind=k, metallicity=metallicity) for k in ("with_lya", other)
            )
            text = rf"${power_of_ten(metallicity)}\,Z_\odot$"
            handles += axes.plot(ours["sigma_cloud"], ours["efficiency"], color=colour, label=text)
            axes.plot(theirs["sigma_cloud"], theirs["efficiency"], "--", color=colour, lw=1)
        keys = [
            Line2D([], [], c="k", label="All three forces"),
            Line2D([], [], c="k", ls="--", lw=1, label=words),
        ]
        if other == "without_lya":
            points, text = rows(table, kind="simulated"), r"3-D, $Z_\odot$ (Kim et al. 2018)"
            keys += axes.plot(points["sigma_cloud"], points["efficiency"], "k*", ms=8, label=text)
        axes.legend(handles=keys, loc="lower right")
        axes.set(xscale="log", yscale="log", ylim=(1e-4, 1.5), xlabel=LABELS["sigma_cloud"])
        axes.margins(x=0)
    both[0].set_ylabel(LABELS["efficiency"])
    add_legend(figure, handles)
    return figure

"""What turbulence does to M_F in three dimensions, and how well two models give it."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from lyafeedback.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PAGE_WIDTH,
    VERMILION,
    add_legend,
    panels,
    rows,
)

_KINDS = {
    "point": ("Point source", BLUE, "o"),
    "shell": ("Empty cavity", VERMILION, "s"),
    "HII region": ("HII region", ORANGE, "D"),
    "uniform": ("Uniform source", GREEN, "^"),
}
_REFERENCES = {
    "smooth": "Over the smooth cloud",
    "paper": "Over the paper's model",
    "model": "Over our model",
}


def draw(table: Any) -> Figure:
    """Draw the measured M_F over each reference, against the clumping factor."""
    figure, grid = panels(1, 3, (PAGE_WIDTH, 2.7), sharex=True, sharey=True)
    for axes, (reference, title) in zip(grid, _REFERENCES.items(), strict=True):
        axes.axhline(1, color=GREY, linewidth=0.6)
        for kind, (_, colour, marker) in _KINDS.items():
            for held_out in False, True:
                part = rows(table, kind=kind, held_out=held_out)
                ratio, error = (
                    part[f"force_multiplier{x}"] / part[reference] for x in ("", "_error")
                )
                look = _look(colour, marker, held_out)
                axes.errorbar(part["clumping"], ratio, error, elinewidth=0.5, **look)
        axes.set(
            xscale="log", yscale="log", title=title, xlabel=r"Clumping $1 + (b_s\mathcal{M})^2$"
        )
    grid[0].set(
        ylabel=r"Ratio of $M_\mathrm{F}$ in three dimensions", yticks=[0.1, 0.2, 0.5, 1, 2, 5]
    )
    grid[0].yaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    handles = [
        Line2D([], [], label=name, **_look(colour, marker, False))
        for name, colour, marker in _KINDS.values()
    ]
    handles.append(Line2D([], [], label="Open: left out of the fit", **_look("black", "o", True)))
    add_legend(figure, handles)
    return figure


def _look(colour: str, marker: str, is_open: bool) -> dict[str, Any]:
    face = "white" if is_open else colour
    return {"color": colour, "marker": marker, "mfc": face, "mew": 0.6, "ms": 3, "ls": "none"}

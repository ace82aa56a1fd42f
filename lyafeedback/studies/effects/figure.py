"""M_F against each effect by itself."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.sources import METHOD_STYLES, legend_handles, source_colour
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, add_legend, distinct, panels, rows

_STRENGTHS = {
    "destruction": f"Destruction, {LABELS['P']}",
    "recoil": f"Recoil, {LABELS['x1']}",
    "absorption": f"Absorption, {LABELS['epsilon1']}",
    "velocity": "Velocity, $|v|/b$",
    "turbulence": r"Turbulence, $b_s\mathcal{M}$",
}
_METHODS = ("series", "fit")


def draw(table: Any) -> Figure:
    """Draw the series beside the fit."""
    figure, grid = panels(2, 3, (PAGE_WIDTH, 4.8))
    first, *others = grid.flat
    curve = rows(table, effect="source_size")
    for method in _METHODS:
        first.plot(curve["strength"], curve[method], color="black", **METHOD_STYLES[method])
    first.set(xlabel=r"Source size, $\tau_\mathrm{s}/\tau$", xlim=(0, 1), ylim=(0, None))
    for axes, (effect, label) in zip(others, _STRENGTHS.items(), strict=True):
        part = rows(table, effect=effect)
        sizes = distinct(part["source_size"])
        for size in sizes:
            curve, colour = rows(part, source_size=size), source_colour(size)
            for method in _METHODS:
                axes.loglog(curve["strength"], curve[method], c=colour, **METHOD_STYLES[method])
        axes.set(xlabel=label, xmargin=0)
        axes.minorticks_off()
    for axes in grid[:, 0]:
        axes.set_ylabel(r"$M_\mathrm{F}/(a\tau)^{1/3}$")
    add_legend(figure, legend_handles(sizes, _METHODS), "upper")
    return figure

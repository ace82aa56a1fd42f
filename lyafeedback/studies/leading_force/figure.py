"""Which force leads, with contours of the efficiency, and Lyα's share of the outward force."""

from typing import Any

from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from cloudmodel.stars.history import FORCE_LABELS
from lyafeedback.plotting import maps
from lyafeedback.plotting.style import BLUE, GREEN, PAGE_WIDTH, VERMILION, add_legend, panels

_PLANE = "metallicity", "sigma_cloud"
_COLOURS = {"gas_pressure": BLUE, "direct_radiation": VERMILION, "lya": GREEN}


def draw(table: Any) -> Figure:
    """Draw the two maps."""
    figure, (left, right) = panels(1, 2, (PAGE_WIDTH, 3.4), sharex=True, sharey=True)
    mesh = maps.colour_map(right, table, *_PLANE, "share_lya", norm=Normalize(0, 1))
    figure.colorbar(mesh, ax=right, label=r"Ly$\alpha$'s share of the outward force")
    maps.contours(right, table, *_PLANE, "force_multiplier", [1, 10, 100, 1000])
    shares = {
        f"{FORCE_LABELS[name]} leads": (table[f"share_{name}"], colour)
        for name, colour in _COLOURS.items()
    }
    handles = maps.leading_regions(left, table, *_PLANE, shares)
    maps.contours(left, table, *_PLANE, "efficiency", [1e-3, 0.01, 0.1, 0.5, 0.9])
    left.set_title(r"With contours of the efficiency $f_\bigstar$")
    right.set(ylabel="", title=r"With contours of $M_\mathrm{F}$")
    add_legend(figure, handles)
    return figure

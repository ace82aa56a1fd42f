"""Which force leads, with contours of the efficiency, and Lyα's share of the outward force."""

from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cloudmodel.stars.history import FORCE_LABELS
from lyafeedback.plotting import maps
from lyafeedback.plotting.style import BLUE, GREEN, PAGE_WIDTH, VERMILION, panels

_PLANE = "metallicity", "sigma_cloud"
_COLOURS = {"gas_pressure": BLUE, "direct_radiation": VERMILION, "lya": GREEN}


def draw(table: Any) -> Figure:
    """Draw the two maps."""
    figure, (left, right) = panels(1, 2, (PAGE_WIDTH, 3.7), sharex=True, sharey=True)
    mesh = maps.colour_map(right, table, *_PLANE, "share_lya", norm=Normalize(0, 1))
    figure.colorbar(mesh, ax=right, label=r"Ly$\alpha$'s share of the outward force")
    maps.contours(right, table, *_PLANE, "force_multiplier", [1, 10, 100, 1000])
    shares = {name: maps.gridded(table, *_PLANE, f"share_{name}") for name in _COLOURS}
    handles = []
    for name, (x, y, share) in shares.items():
        lead = share - np.max([other[2] for key, other in shares.items() if key != name], axis=0)
        if lead.max() > 0:
            left.contourf(x, y, lead, [0, 1], colors=_COLOURS[name])
            handles.append(Patch(color=_COLOURS[name], label=f"{FORCE_LABELS[name]} leads"))
    maps.contours(left, table, *_PLANE, "efficiency", [1e-3, 0.01, 0.1, 0.5, 0.9])
    left.set(xlabel=right.get_xlabel(), ylabel=right.get_ylabel(), title="Contours: the efficiency")
    right.set(ylabel="", title=r"Contours: $M_\mathrm{F}$")
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure

"""M_F and p_d in the disc around a Pop III protostar."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, panels

_PLANE = "density", "molecular_fraction"


def draw(table: Any) -> Figure:
    """Draw both against density and H₂ fraction."""
    figure, both = panels(1, 2, (PAGE_WIDTH, 3.7), sharey=True)
    for axes, name in zip(both, ("force_multiplier", "destruction_probability"), strict=True):
        mesh = maps.colour_map(axes, table, *_PLANE, name)
        maps.colour_bar(mesh, axes, LABELS[name], location="top")
        maps.hatch_beyond_limits(axes, table, *_PLANE)
        maps.contours(axes, table, *_PLANE, name)
        axes.label_outer()
    figure.suptitle(f"Pop III disc: {maps.cloud_title(table.meta['cloud'])}")
    return figure

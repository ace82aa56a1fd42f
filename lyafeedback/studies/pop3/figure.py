"""M_F in the disc around a Pop III protostar, and what destruction does to it."""

from astropy.table import Table
from matplotlib.figure import Figure

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import LABELS, PAGE_WIDTH, panels

_PLANE = "density", "molecular_fraction"
_PANELS = {
    "force_multiplier": LABELS["force_multiplier"],
    "destruction_probability": LABELS["destruction_probability"],
    "suppression": r"Factor by which destruction lowers $M_\mathrm{F}$",
    "over_lte_at_centre": r"$M_\mathrm{F}$ over that with H$_2$ lines in LTE, at line centre",
}


def draw(table: Table) -> Figure:
    """Draw each against density and H₂ fraction."""
    figure, grid = panels(2, 2, (PAGE_WIDTH, 6.6), sharex=True, sharey=True)
    for axes, (name, label) in zip(grid.flat, _PANELS.items(), strict=True):
        is_ratio = name == "over_lte_at_centre"
        scale = maps.ratio_scale(table[name]) if is_ratio else {}
        mesh = maps.colour_map(axes, table, *_PLANE, name, **scale)
        maps.colour_bar(mesh, axes, label, location="top")
        maps.hatch_beyond_limits(axes, table, *_PLANE)
        if not is_ratio:
            maps.contours(axes, table, *_PLANE, name)
        axes.label_outer()
    figure.suptitle(f"Pop III disc: {maps.cloud_title(table.meta['cloud'])}")
    return figure

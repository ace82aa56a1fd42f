"""M_F, and Lyα over direct radiation pressure, against metallicity and column."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import (
    BLUE,
    GREEN,
    LABELS,
    PAGE_WIDTH,
    VERMILION,
    add_legend,
    panels,
    plain_text,
)

_PLANE = "metallicity", "column_HI"
_QUANTITIES = {
    "force_multiplier": f"Force multiplier {LABELS['force_multiplier']}",
    "pressure_ratio": r"Ly$\alpha$ over direct radiation pressure",
}
_REGION_COLOURS = (BLUE, GREEN, VERMILION, "#7B3294")
_REGION_LINES = ("-", "--", "-.", (0, (8, 1.5)))


def draw(table: Any) -> Figure:
    """Draw the two maps, with the configured regions, and again around an HII region."""
    kinds = {"": "Starless gas", "_hii": "Around an HII region"}
    endings = [ending for ending in kinds if f"force_multiplier{ending}" in table.colnames]
    size = PAGE_WIDTH, 1.0 + 2.6 * len(endings)
    figure, grid = panels(len(endings), 2, size, sharex=True, sharey=True, squeeze=False)
    regions = {k: v for k, v in table.meta["settings"]["overview"]["regions"].items() if v}
    for column, (name, label) in zip(grid.T, _QUANTITIES.items(), strict=True):
        values = np.array([table[name + ending] for ending in endings])
        scale = LogNorm(values[values > 0].min(), values.max())
        for axes, ending in zip(column, endings, strict=True):
            mesh = maps.colour_map(axes, table, *_PLANE, name + ending, cmap="cividis", norm=scale)
            maps.hatch_beyond_limits(axes, table, *_PLANE, f"within_limits{ending}")
            handles = [_region(axes, i, *region) for i, region in enumerate(regions.items())]
            maps.contours(axes, table, *_PLANE, name + ending)
            axes.label_outer()
            if len(endings) > 1:
                axes.set_title(kinds[ending])
        maps.colour_bar(mesh, list(column), label, location="top")
    if not all(table[f"within_limits{ending}"].all() for ending in endings):
        hatch = {"facecolor": "none", "edgecolor": "0.5", "hatch": "////"}
        handles.append(Patch(**hatch, label="Beyond the method's limits"))  # type: ignore[arg-type]
    add_legend(figure, handles)
    return figure


def _region(axes: Any, index: int, name: str, box: Any) -> Patch:
    (left, right), (bottom, top) = (box[axis] for axis in _PLANE)
    outline = Rectangle(
        (left, bottom),
        right - left,
        top - bottom,
        fill=False,
        linewidth=1.3,
        path_effects=[withStroke(linewidth=2.5, foreground="white")],
        edgecolor=_REGION_COLOURS[index % len(_REGION_COLOURS)],
        linestyle=_REGION_LINES[index % len(_REGION_LINES)],
        label=f"{plain_text(name)} (approx.)",
    )
    return axes.add_patch(outline)

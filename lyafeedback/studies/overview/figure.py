"""M_F, and Lyα over direct radiation pressure, against metallicity and column."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import (
    LABELS,
    ORANGE,
    PAGE_WIDTH,
    PURPLE,
    SKY,
    VERMILION,
    panels,
    plain_text,
)

_PLANE = "metallicity", "column_HI"
_QUANTITIES = {
    "force_multiplier": f"Force multiplier {LABELS['force_multiplier']}",
    "pressure_ratio": r"Ly$\alpha$ over direct radiation pressure",
}
_REGION_COLOURS = (SKY, ORANGE, VERMILION, PURPLE)
_REGION_LINES = ("-", "--", "-.", ":")


def draw(table: Any) -> Figure:
    """Draw the two maps, with the configured regions."""
    figure, both = panels(1, 2, (PAGE_WIDTH, 4.1), sharey=True)
    regions = {k: v for k, v in table.meta["settings"]["overview"]["regions"].items() if v}
    for axes, (name, label) in zip(both, _QUANTITIES.items(), strict=True):
        mesh = maps.colour_map(axes, table, *_PLANE, name, cmap="cividis")
        maps.colour_bar(mesh, axes, label, location="top")
        maps.hatch_beyond_limits(axes, table, *_PLANE)
        handles = [_region(axes, i, *region) for i, region in enumerate(regions.items())]
        maps.contours(axes, table, *_PLANE, name)
        axes.label_outer()
    if not table["within_limits"].all():
        hatch = {"facecolor": "none", "edgecolor": "0.5", "hatch": "////"}
        handles.append(Patch(**hatch, label="Beyond the method's limits"))  # type: ignore[arg-type]
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def _region(axes: Any, index: int, name: str, box: Any) -> Patch:
    (left, right), (bottom, top) = (box[axis] for axis in _PLANE)
    outline = Rectangle(
        (left, bottom),
        right - left,
        top - bottom,
        fill=False,
        linewidth=1.5,
        edgecolor=_REGION_COLOURS[index % len(_REGION_COLOURS)],
        linestyle=_REGION_LINES[index % len(_REGION_LINES)],
        label=f"{plain_text(name)} (approximate)",
    )
    return axes.add_patch(outline)

"""Which atomic input matters where, and what the uncertain He and H₂ rates do to M_F."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lyafeedback.plotting import maps
from lyafeedback.plotting.style import (
    GREY,
    LABELS,
    PAGE_WIDTH,
    PARTNER_COLOURS,
    PARTNER_LABELS,
    SKY,
    YELLOW,
    add_legend,
    distinct,
    panels,
    power_of_ten,
    rows,
)

_PLANE = "density", "temperature"
_INPUTS = {name: (f"{label} rate", PARTNER_COLOURS[name]) for name, label in PARTNER_LABELS.items()}
_INPUTS |= {
    "H2_lines": ("H$_2$ lines", YELLOW),
    "dust": ("Dust", GREY),
    "Raman": ("Raman scattering", SKY),
}
_VARIATIONS = {
    "He_H2_times_3": r"He and H$_2$ rates $\times\,3$",
    "He_H2_over_3": r"He and H$_2$ rates $/\,3$",
}


def draw(table: Any) -> Figure:
    """Draw one row for each H₂ fraction."""
    fractions = distinct(table["molecular_fraction"])
    size = (PAGE_WIDTH, 0.5 + 2.3 * len(fractions))
    figure, grid = panels(len(fractions), 3, size, sharex=True, sharey=True, squeeze=False)
    scale = maps.ratio_scale([table[name] for name in _VARIATIONS])
    handles: dict[Any, Patch] = {}
    for (leading, *varied), fraction in zip(grid, fractions, strict=True):
        part = rows(table, molecular_fraction=fraction)
        state = f"{LABELS['molecular_fraction']} $= {power_of_ten(fraction)}$"
        handles |= {patch.get_label(): patch for patch in _leading_input(leading, part)}
        leading.set_title(f"Leading input\n{state}")
        for axes, (name, title) in zip(varied, _VARIATIONS.items(), strict=True):
            mesh = maps.colour_map(axes, part, *_PLANE, name, **scale)
            axes.set_title(f"{title}\n{state}")
    for axes in grid.flat:
        axes.label_outer()
    maps.colour_bar(mesh, grid, f"Factor on {LABELS['force_multiplier']}", aspect=30)
    add_legend(figure, list(handles.values()))
    return figure


def _leading_input(axes: Any, table: Any) -> list[Patch]:
    """Colour the plane by the input that matters most, and draw contours of how much it does."""
    negligible = table.meta["negligible_change"]
    rivals = {f"All under {negligible:.0%}": (np.full(len(table), np.log(negligible)), "0.8")}
    for name, (label, colour) in _INPUTS.items():
        change = np.abs(np.asarray(table[f"{name}_doubled"]) - 1)
        rivals[label] = np.log(change + negligible / 1000), colour  # a change may be exactly 0
    handles = maps.leading_regions(axes, table, *_PLANE, rivals)
    table["leading_change"] = np.maximum(table["leading_change"], 1e-9)  # for the logarithm
    maps.contours(axes, table, *_PLANE, "leading_change", [0.03, 0.1], dashes=("--", "-"))
    return handles

"""Which atomic input matters where, and what the uncertain He and H₂ rates do to M_F."""

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, Normalize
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
    "none": ("All under 1%", "0.85"),
}
_VARIATIONS = {
    "He_H2_times_3": r"He and H$_2$ rates $\times\,3$",
    "He_H2_over_3": r"He and H$_2$ rates $/\,3$",
}


def draw(table: Any) -> Figure:
    """Draw one row for each H₂ fraction."""
    fractions = distinct(table["molecular_fraction"])
    size = (PAGE_WIDTH, 0.9 + 2.2 * len(fractions))
    figure, grid = panels(len(fractions), 3, size, sharex=True, sharey=True, squeeze=False)
    scale = maps.ratio_scale([table[name] for name in _VARIATIONS])
    for (leading, *varied), fraction in zip(grid, fractions, strict=True):
        part = rows(table, molecular_fraction=fraction)
        state = f"{LABELS['molecular_fraction']} $= {power_of_ten(fraction)}$"
        _leading_input(leading, part)
        leading.set_title(f"Leading input\n{state}")
        for axes, (name, title) in zip(varied, _VARIATIONS.items(), strict=True):
            mesh = maps.colour_map(axes, part, *_PLANE, name, **scale)
            axes.set_title(f"{title}\n{state}")
    for axes in grid.flat:
        axes.label_outer()
    maps.colour_bar(mesh, grid, f"Factor on {LABELS['force_multiplier']}", aspect=30)
    present = set(table["leading_input"].tolist())
    handles = [Patch(color=c, label=text) for n, (text, c) in _INPUTS.items() if n in present]
    figure.legend(handles=handles, loc="outside lower center", ncols=6, columnspacing=1.2)
    figure.suptitle(
        f"{maps.cloud_title(table.meta['cloud'])}. Contours: the share by which doubling the "
        f"leading input changes {LABELS['force_multiplier']}."
    )
    return figure


def _leading_input(axes: Any, table: Any) -> None:
    table = table.copy()
    table["index"] = np.array([list(_INPUTS).index(name) for name in table["leading_input"]])
    colours = ListedColormap([colour for _, colour in _INPUTS.values()])
    norm = Normalize(-0.5, len(_INPUTS) - 0.5)
    maps.colour_map(axes, table, *_PLANE, "index", cmap=colours, norm=norm, shading="nearest")
    table["leading_change"] = np.maximum(table["leading_change"], 1e-9)  # for the logarithm
    maps.contours(axes, table, *_PLANE, "leading_change", [0.03, 0.1])

"""Draw a table with one row per point of a logarithmic plane."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib import ticker
from matplotlib.colors import LogNorm, to_rgb
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from atomic.plumbing.quantities import Floats
from lyafeedback.plotting.style import LABELS, power_of_ten

_CONTOUR_LABEL = {
    "fontsize": "small",
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.85, "linewidth": 0},
}
# A dark line with a pale edge shows on every colour of a map.
_CONTOUR = {
    "color": "0.1",
    "linewidth": 0.6,
    "path_effects": [withStroke(linewidth=1.5, foreground="white", alpha=0.6)],
}
_LABEL_REACH = np.array([0.075, 0.04])  # half a label's size, as a share of the axes


def gridded(table: Any, x: str, y: str, name: str) -> tuple[Floats, Floats, Any]:
    """Return the two axes, and a column as an image over them."""
    (xs, column), (ys, row) = (
        np.unique(np.abs(np.asarray(table[axis])), return_inverse=True) for axis in (x, y)
    )
    image = np.empty((ys.size, xs.size), table[name].dtype)
    image[row, column] = table[name]
    return xs, ys, image


def colour_map(axes: Any, table: Any, x: str, y: str, name: str, **options: Any) -> Any:
    """Colour the plane by a column."""
    xs, ys, image = gridded(table, x, y, name)
    options = {"norm": LogNorm(), "cmap": "viridis", "shading": "gouraud"} | options
    mesh = axes.pcolormesh(xs, ys, image, rasterized=True, **options)
    _frame(axes, x, y, xs, ys)
    return mesh


def leading_regions(
    axes: Any, table: Any, x: str, y: str, rivals: Mapping[str, tuple[Any, str]]
) -> list[Patch]:
    """Colour the plane by which rival is largest, and return the legend's entries for those shown.

    ``rivals`` has a value for each row, and a colour, by label. The borders are interpolated.
    """
    images = []
    for values, _ in rivals.values():
        xs, ys, image = gridded({x: table[x], y: table[y], "rival": values}, x, y, "rival")
        images.append(image)
    across, up = np.linspace(0, 1, xs.size), np.linspace(0, 1, ys.size)
    handles, best = [], np.min(images) - 1
    # Each rival is painted over all the earlier ones that it beats, so that no gap is left.
    for index, (label, (_, colour)) in enumerate(rivals.items()):
        if index in np.argmax(images, axis=0):
            pale = 0.6 * np.array(to_rgb(colour)) + 0.4
            lead, best = images[index] - best, np.maximum(best, images[index])
            axes.contourf(across, up, lead, [0, np.inf], colors=[pale], transform=axes.transAxes)
            handles.append(Patch(color=pale, label=label))
    _frame(axes, x, y, xs, ys)
    return handles


def _frame(axes: Any, x: str, y: str, xs: Floats, ys: Floats) -> None:
    axes.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]])
    axes.set(xscale="log", yscale="log", xlabel=LABELS[x], ylabel=LABELS[y])
    # Minor ticks on many decades are clutter, and take most of the drawing time.
    axes.minorticks_off()


def colour_bar(mesh: Any, axes: Any, label: str, **options: Any) -> Any:
    """Add a logarithmic colour bar, with plain numbers where it spans few decades."""
    bar = mesh.figure.colorbar(mesh, ax=axes, label=label, **options)
    ticks = round_values(mesh.norm.vmin, mesh.norm.vmax)
    bar.set_ticks(ticks, labels=[f"${power_of_ten(tick)}$" for tick in ticks])
    bar.minorticks_off()
    return bar


def round_values(low: float, high: float, most: int = 8) -> Floats:
    """Return a few round numbers between two positive ones."""
    if high < 4 * low:
        values = ticker.MaxNLocator(most - 2, steps=[1, 2, 5, 10]).tick_values(low, high)
        return np.array([value for value in values if low <= value <= high])
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    for steps in ((1, 2, 5), (1, 3), (1,)):
        grid = np.outer(decades, steps).ravel()
        found = grid[(grid >= low) & (grid <= high)]
        if found.size <= most:
            break
    return found[:: -(-found.size // most)]


def contours(
    axes: Any,
    table: Any,
    x: str,
    y: str,
    name: str,
    levels: Sequence[float] | None = None,
    dashes: Sequence[str] = ("-",),
) -> None:
    """Draw labelled contours of a positive column. The levels take turns at the ``dashes``."""
    xs, ys, image = gridded(table, x, y, name)
    candidates = round_values(image.min(), image.max()) if levels is None else levels
    # Lines and labels are placed on the unit square, in which the logarithmic grid is even.
    across, up = np.linspace(0, 1, xs.size), np.linspace(0, 1, ys.size)
    generator = contour_generator(across, up, np.log(image))
    placed: list[Floats] = []
    for level, style in zip(candidates, cycle(dashes)):
        lines: Any = generator.lines(np.log(level))
        spot = _label_spot(lines, placed)
        if spot is not None:  # a line is left out if there is no room for its label
            placed.append(spot)
            for line in lines:
                axes.plot(*line.T, linestyle=style, transform=axes.transAxes, **_CONTOUR)
            text = f"${power_of_ten(level)}$"
            axes.text(*spot, text, transform=axes.transAxes, **_CONTOUR_LABEL)


def _label_spot(lines: list[Floats], placed: list[Floats]) -> Floats | None:
    """Return the point nearest the middle of the longest line that is clear of edges and labels."""
    for line in sorted(lines, key=len, reverse=True):
        for point in line[np.argsort(np.abs(np.arange(len(line)) - len(line) / 2))]:
            clear = all(np.any(np.abs(point - other) > 2 * _LABEL_REACH) for other in placed)
            if clear and np.all(np.abs(point - 0.5) < 0.5 - _LABEL_REACH):
                return point
    return None


def hatch_beyond_limits(axes: Any, table: Any, x: str, y: str, name: str = "within_limits") -> None:
    """Hatch the clouds that are past the limits of the theory."""
    xs, ys, within = gridded(table, x, y, name)
    if not within.all():
        hatched = axes.contourf(xs, ys, 1.0 * within, [-1, 0.5], colors="none", hatches=["////"])
        hatched.set(edgecolor="0.75", linewidth=0)


def ratio_scale(ratio: Any, least: float = 1.01) -> dict[str, Any]:
    """Return colours for ratios, with white at 1 and the same reach on either side."""
    values = np.asarray(ratio)
    logs = np.abs(np.log(values[np.isfinite(values) & (values > 0)]))
    reach = max(np.exp(logs.max(initial=0)), least)
    return {"norm": LogNorm(1 / reach, reach), "cmap": "RdBu_r"}


def cloud_title(fields: dict[str, float]) -> str:
    """Say what a plane's fixed HI column and temperature are."""
    column = rf"$N_\mathrm{{HI}} = {power_of_ten(fields['column_HI'])}$ cm$^{{-2}}$"
    if "temperature" not in fields:
        return column
    return f"{column}, $T = {power_of_ten(fields['temperature'])}$ K"

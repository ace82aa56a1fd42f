"""A slice through a cube's source: the force over the density, and the energy density."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from cloudmodel.gas.cube import Cube
from cloudmodel.montecarlo.cells import source_of
from cloudmodel.montecarlo.result import Result
from lyafeedback.plotting.style import PAGE_WIDTH, VERMILION, panels

_ARROWS = 16  # along a side; one cell's force is too noisy to draw, so each sums a block of cells
_DECADES = 5


def draw(cube: Cube, result: Result) -> Figure:
    """Draw the plane of constant z that holds the source."""
    assert result.cells is not None
    place, _ = source_of(cube)
    plane = min(int(place[2]), cube.cells - 1)
    source = (place / cube.cells - 0.5) * cube.size
    figure, (gas, light) = panels(1, 2, (PAGE_WIDTH, 3.1), sharey=True)
    _image(gas, cube, cube.density_HI[..., plane], "Blues", r"$n_\mathrm{HI}$ (cm$^{-3}$)")
    _arrows(gas, cube, result.cells.force, plane)
    label = r"Energy density ($L/4\pi R^2 c$)"
    _image(light, cube, result.cells.energy_density[..., plane], "magma", label)
    light.set_facecolor("black")  # where no photon went
    for axes in gas, light:
        axes.plot(
            *source[:2], "*", color="white", markeredgecolor="black", markeredgewidth=0.5, ms=8
        )
        axes.set_xlabel("$x$ (pc)")
    gas.set(ylabel="$y$ (pc)", title=r"The force of Ly$\alpha$ on the gas")
    light.set_title(rf"Ly$\alpha$ at $z$ = {source[2]:.3g} pc")
    result_text = f"{result.force_multiplier:.4g} ± {result.force_multiplier_error:.2g}"
    figure.suptitle(rf"$M_\mathrm{{F}}$ = {result_text}")
    return figure


def _image(axes: Any, cube: Cube, values: Any, colours: str, label: str) -> None:
    highest = float(values.max()) or 1.0
    lowest = values.min(where=values > 0, initial=highest / 10)
    scale = LogNorm(max(lowest, highest / 10**_DECADES), highest)
    extent = [-cube.size / 2, cube.size / 2] * 2
    image = axes.imshow(values.T, colours, scale, origin="lower", extent=extent)
    axes.figure.colorbar(image, ax=axes, label=label)


def _arrows(axes: Any, cube: Cube, force: Any, plane: int) -> None:
    """An arrow's area follows the force on its block, so that weak forces can still be seen."""
    side = -(-cube.cells // _ARROWS)
    starts = np.arange(0, cube.cells, side)
    slab = force[:, :, max(plane - side, 0) : plane + side, :2].sum(axis=2)
    blocks = np.add.reduceat(np.add.reduceat(slab, starts, axis=0), starts, axis=1)
    size = np.linalg.norm(blocks, axis=-1)
    i, j = np.nonzero(size)
    if i.size:
        centres = (
            (starts + np.minimum(starts + side, cube.cells)) / (2 * cube.cells) - 0.5
        ) * cube.size
        arrows = blocks[i, j] / np.sqrt(size[i, j] * size.max())[:, np.newaxis]
        style = {"color": VERMILION, "edgecolor": "white", "linewidth": 0.3, "width": 0.009}
        axes.quiver(centres[i], centres[j], *arrows.T, scale=0.6 * _ARROWS, pivot="mid", **style)

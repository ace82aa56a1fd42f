"""A cube as the kernel reads it. Lengths are in cells, and speeds in km/s in the source's frame."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.constants import PARSEC
from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.h2.lines import stands_out
from atomic.plumbing.quantities import Floats, RangeWarning
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.cube import CELL_FIELDS, Cube, in_every_cell
from cloudmodel.montecarlo.sampler import Staircase
from cloudmodel.montecarlo.scattering import (
    CROSS_SECTION,
    DAMPING,
    RECOIL,
    h2_damping,
    sampler_ladder,
)
from cloudmodel.montecarlo.voigt import series_table
from cloudmodel.physics.continuum import total_absorption
from cloudmodel.physics.h2_lines import LEAST_DEPTH, Lines, losses
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed
from cloudmodel.physics.medium import absorbing_column
from cloudmodel.physics.options import Options

_CELLS_AT_ONCE = 65_536  # the atomic physics is worked out in slabs, to bound the memory
_INVERSE_SQUARE_FROM_CORNER = 1.91853  # the mean of 1/r² over a cube of side 1

# Single precision keeps a cell within 32 bytes.
CELL = np.dtype(
    [
        ("depth", "f4"),  # across the cell, at the centre of Lyα
        ("speed", "f4"),  # the thermal speed
        ("velocity", "f4", (3,)),
        ("absorption", "f4"),  # the continuum's depth across the cell
        ("destruction", "f4"),  # p_d, without the H₂ lines
        # The cube of the shift to which a photon must diffuse to leave by the thinnest of the six
        # ways along the axes. It is the sum of aτ b³ over the cells on that way.
        ("escape_shift3", "f4"),
    ]
)
# An H₂ line in one cell. Its strength includes the column of molecules across the cell.
LINE = np.dtype([("velocity", "f4"), ("damping", "f4"), ("strength", "f4")])
# A plane at this distance from a cell's centre, beyond which lies the gas of a neighbour.
WALL = np.dtype([("normal", "f4", (3,)), ("distance", "f4"), ("neighbour", "i4", (3,))])


class Cells(NamedTuple):
    """What the kernel reads."""

    cells: NDArray[Any]  # N × N × N records of CELL
    lines: NDArray[Any]  # records of LINE, cell after cell
    first_line: NDArray[np.int64]  # of each cell, and one past the last; empty without lines
    source: Floats  # from the cube's corner
    emitted: Floats  # the share of the photons that start in or before each cell; empty for a point
    source_width: float
    recoil: float
    moves: bool
    most_skipping: float  # an upper limit on x_crit
    voigt: Floats
    rungs: Floats
    samplers: Staircase
    # A round cavity about the source, whose uniform gas replaces the cells' and emits the photons.
    # If it is empty the source stays a point. No ``Cube`` has one; ``cloud_on_cube`` says why
    # clouds do.
    cavity: NDArray[Any] = np.zeros(1, CELL)
    cavity_radius: float = 0.0
    cavity_expansion: float = 0.0  # its velocity over the distance from the source
    # The planes of ``with_smooth_walls``, and each cell's index among them. The first is no wall.
    walls: NDArray[Any] = np.zeros(1, WALL)
    wall_of: NDArray[np.int32] = np.zeros(0, np.int32)


def cells_of(cube: Cube, data: AtomicData, options: Options, most_skipping: float) -> Cells:
    """Work out the opacities of all cells. A given τ_abs is the mean from the centre outward."""
    source, frame = source_of(cube)
    cells, per_cell = np.zeros(cube.density_HI.shape, CELL), 2 / cube.cells
    found: list[tuple[NDArray[Any], NDArray[Any]]] = []
    mean_column = _mean_column(cube.density_HI) if options.absorption_depth else None
    if mean_column == 0:
        raise InputError("absorption_depth follows the HI, and this cube has none")
    for planes, gas in slabs_of(cube):
        slab = cells[planes]
        slab["speed"] = thermal_speed(gas.temperature)
        slab["depth"] = per_cell * gas.column_HI * line_centre_cross_section(gas.temperature)
        slab["velocity"] = in_every_cell(cube, "velocity")[planes] - frame
        if options.absorption_depth is None:
            slab["absorption"] = per_cell * total_absorption(gas, data)
        elif mean_column:
            slab["absorption"] = options.absorption_depth * gas.density_HI / mean_column
        if options.destruction_probability is None:
            destruction, lines = losses(gas, data)
            slab["destruction"] = np.minimum(destruction, 1)
            found.append(_lines_by_cell(gas, lines, per_cell))
        else:
            slab["destruction"] = options.destruction_probability
    _fill_escape_shifts(cells)

    lines_of_cells = np.concatenate([np.zeros(0, LINE), *(lines for lines, _ in found)])
    first_line = np.zeros(cells.size + 1 if lines_of_cells.size else 0, np.int64)
    if lines_of_cells.size:
        np.cumsum(np.concatenate([counts for _, counts in found]), out=first_line[1:])
    emitted = np.zeros(0)
    if cube.emissivity is not None:
        emitted = np.cumsum(in_every_cell(cube, "emissivity"), dtype=float)
        emitted /= emitted[-1]
    speeds = float(cells["speed"].min()), float(cells["speed"].max())
    rungs, samplers = sampler_ladder(DAMPING / np.geomspace(*speeds, 1000))
    return Cells(
        cells=cells,
        lines=lines_of_cells,
        first_line=first_line,
        source=source,
        emitted=emitted,
        source_width=float(cube.source_width),
        recoil=RECOIL if options.recoil else 0.0,
        moves=bool(cells["velocity"].any()),
        most_skipping=most_skipping,
        voigt=series_table(),
        rungs=rungs,
        samplers=samplers,
    )


def slabs_of(cube: Cube) -> Iterator[tuple[slice, Cloud]]:
    """Yield a few planes at a time, each cell as a cloud whose radius is half the cube's side."""
    step = max(_CELLS_AT_ONCE // cube.cells**2, 1)
    names = [name for name in CELL_FIELDS if name not in ("velocity", "emissivity")]
    for start in range(0, cube.cells, step):
        planes = slice(start, start + step)
        given = {name: getattr(cube, name) for name in names}
        fields = {name: (v[planes] if v.ndim else v).astype(float) for name, v in given.items()}
        for species in "HI", "H2", "HII":
            fields[f"column_{species}"] = fields[f"density_{species}"] * (cube.size / 2 * PARSEC)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RangeWarning)  # the cube was judged as a whole
            slab = Cloud(**fields, redshift=cube.redshift)
        yield planes, slab


def source_of(cube: Cube) -> tuple[Floats, Floats]:
    """Return the source's place, in cells from the cube's corner, and its velocity.

    Those of an emissivity are means, weighted by the emission.
    """
    velocity, count = in_every_cell(cube, "velocity"), cube.cells
    given = np.zeros(3) if cube.source is None else cube.source.astype(float)
    place = (given / cube.size + 0.5) * count
    if cube.emissivity is None:
        own = cube.source_velocity
        return place, _interpolated(velocity, place) if own is None else own.astype(float)
    emissivity = in_every_cell(cube, "emissivity")
    total = emissivity.sum(dtype=float)
    if cube.source is None:
        by_plane = [emissivity.sum(axis=axes, dtype=float) for axes in ((1, 2), (0, 2), (0, 1))]
        place = np.array(by_plane) @ (np.arange(count) + 0.5) / total
    # The mean is taken of differences, so that that of a uniform velocity is exact.
    first = velocity[0, 0, 0].astype(float)
    pairs = zip(emissivity, velocity, strict=True)
    return place, first + sum(np.tensordot(weights, v - first) for weights, v in pairs) / total


def source_cell(gas: Cells) -> tuple[int, ...]:
    """Return the indices of the cell that holds the source."""
    return tuple(np.minimum(gas.source.astype(int), len(gas.cells) - 1))


def _interpolated(values: NDArray[Any], place: Floats) -> Floats:
    """Interpolate linearly between the centres of the eight nearest cells."""
    last = len(values) - 1
    position = np.clip(place - 0.5, 0, last)
    low = position.astype(int)
    block = values[np.ix_(*([index, min(index + 1, last)] for index in low))].astype(float)
    for share in position - low:
        block = block[0] + share * (block[1] - block[0])
    return block


def _mean_column(density: NDArray[Any]) -> float:
    """The column from the cube's centre to its faces, over all directions: ∫ n dV/(4πr²)."""
    x2, column = (np.arange(len(density)) + (1 - len(density)) / 2) ** 2, 0.0
    # Either one cell lies around the centre, or eight meet there.
    innermost = _INVERSE_SQUARE_FROM_CORNER * (4 if len(density) % 2 else 1)
    for plane, height2 in zip(density, x2, strict=True):
        r2 = np.maximum(height2 + x2[:, None] + x2, 0.5)
        column += np.sum(plane * np.where(r2 < 1, innermost, (1 + 1 / (12 * r2)) / r2))
    return column / (4 * np.pi)


def _lines_by_cell(gas: Cloud, lines: Lines, per_cell: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """The H₂ lines that matter in each cell, and how many those are."""
    count = gas.column_HI.size
    if not lines.velocity.size:
        return np.zeros(0, LINE), np.broadcast_to(0, count)
    molecules = absorbing_column(gas.column_HI, gas.column_H2, gas.density_HI, gas.density_H2)
    strength = lines.strength * molecules
    depth = strength * CROSS_SECTION / thermal_speed(gas.temperature)
    cell, line = np.nonzero(((depth > LEAST_DEPTH) & stands_out(depth)).reshape(-1, count).T)
    found = np.zeros(len(cell), LINE)
    found["velocity"], found["damping"] = lines.velocity[line], h2_damping(lines.decay_rate[line])
    found["strength"] = per_cell * strength.reshape(-1, count)[line, cell]
    return found, np.bincount(cell, minlength=count)


def _fill_escape_shifts(cells: NDArray[Any]) -> None:
    cells["escape_shift3"] = np.inf
    for axis in range(3):
        for order in 1, -1:
            behind = 0.0
            for plane in np.moveaxis(cells, axis, 0)[::order]:
                own = DAMPING * plane["depth"] * plane["speed"] ** 2
                plane["escape_shift3"] = np.minimum(plane["escape_shift3"], behind + own / 2)
                behind = behind + own

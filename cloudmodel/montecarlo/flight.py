"""A photon's place in a cube: which gas it is in, how that gas moves, and its flight to the next.

Lengths are in cells. A photon's place is its cell and its position from that cell's corner.

The gas is uniform within a cell, unless a wall cuts it (see ``walls``). Its velocity has a slope:
steps would act on trapped photons like a flow at every scale, and weaken the force of a source that
lies on a face or a corner.
"""

import math
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.cells import Cells
from cloudmodel.montecarlo.fates import ESCAPED

Vector = tuple[float, float, float]


@compiled(inline="always")
def gas_at(gas: Cells, photon: Any) -> Any:
    """Return the record of the gas around the photon."""
    if photon.in_cavity:
        return gas.cavity[0]
    return gas.cells[owning_cell(gas, photon)]


@compiled(_nrt=False)
def owning_cell(gas: Cells, photon: Any) -> tuple[int, int, int]:
    """Return the cell whose gas the photon is in."""
    if photon.beyond_wall:
        neighbour = gas.walls[photon.wall].neighbour
        return neighbour[0], neighbour[1], neighbour[2]
    return photon.cell[0], photon.cell[1], photon.cell[2]


@compiled(inline="always")
def cell_number(gas: Cells, cell: Any) -> int:
    """Return a cell's index in the flattened cube."""
    return (cell[0] * len(gas.cells) + cell[1]) * len(gas.cells) + cell[2]


@compiled(inline="always")
def has_gas(cell: Any) -> bool:
    """Say whether a cell has any HI or dust."""
    return cell.depth > 0 or cell.absorption > 0


@compiled(_nrt=False)
def dot(one: Any, other: Any) -> float:
    """Return the scalar product of two vectors, which may be tuples."""
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@compiled(_nrt=False)
def from_source(photon: Any, source: Any) -> Vector:
    """Return the vector from the source to the photon."""
    return (
        (photon.cell[0] - source[0]) + photon.position[0],
        (photon.cell[1] - source[1]) + photon.position[1],
        (photon.cell[2] - source[2]) + photon.position[2],
    )


@compiled(error_model="numpy", _nrt=False)
def find_flow(gas: Cells, photon: Any, linear_flow: Any) -> float:
    """Fill in the flow in the photon's cell, and return the norm of its gradient.

    Each component has a row: its slopes along the three axes, and its value at the cell's centre.
    Of the differences to the two neighbours the smaller is taken, or none if their signs differ
    (the minmod limiter). That is exact for a linear flow, and leaves a shock sharp. The velocity
    of an empty cell plays no part.
    """
    if not gas.moves:
        return 0.0
    if photon.in_cavity:
        for component in range(3):
            for axis in range(3):
                linear_flow[component, axis] = gas.cavity_expansion * (axis == component)
            centre = photon.cell[component] + 0.5 - gas.source[component]
            linear_flow[component, 3] = gas.cavity_expansion * centre
        return math.sqrt(3) * abs(gas.cavity_expansion)
    owner, here, total = owning_cell(gas, photon), gas_at(gas, photon), 0.0
    i, j, k = owner
    for component in range(3):
        linear_flow[component, 3] = here.velocity[component]
    for axis in range(3):
        di, dj, dk = int(axis == 0), int(axis == 1), int(axis == 2)
        is_first, is_last = owner[axis] == 0, owner[axis] == len(gas.cells) - 1
        below = here if is_first else gas.cells[i - di, j - dj, k - dk]
        above = here if is_last else gas.cells[i + di, j + dj, k + dk]
        has_below, has_above = not is_first and has_gas(below), not is_last and has_gas(above)
        for component in range(3):
            down = np.float64(here.velocity[component] - below.velocity[component]) * has_below
            up = np.float64(above.velocity[component] - here.velocity[component]) * has_above
            minmod = max(min(down, up), 0.0) + min(max(down, up), 0.0)
            slope = minmod if has_below and has_above else down + up
            linear_flow[component, axis] = slope
            linear_flow[component, 3] += slope * (photon.cell[axis] - owner[axis])
            total += slope * slope
    return math.sqrt(total)


@compiled(inline="always")
def flow_at(linear: Any, photon: Any) -> Vector:
    """Return the gas's velocity at the photon's place."""
    x, y, z = photon.position[0] - 0.5, photon.position[1] - 0.5, photon.position[2] - 0.5
    return (
        linear[0, 3] + linear[0, 0] * x + linear[0, 1] * y + linear[0, 2] * z,
        linear[1, 3] + linear[1, 0] * x + linear[1, 1] * y + linear[1, 2] * z,
        linear[2, 3] + linear[2, 0] * x + linear[2, 1] * y + linear[2, 2] * z,
    )


@compiled(inline="always", error_model="numpy")
def fly(photon: Any, visit: Any, length: float, gas: Cells) -> bool:
    """Fly this far, or across a face or a wall if that is nearer. Say whether it was."""
    position, heading, crossed = photon.position, photon.heading, -1
    for axis in range(3):
        end = position[axis] + length * heading[axis]
        if end < 0 or end > 1:
            length, crossed = ((heading[axis] > 0) - position[axis]) / heading[axis], axis
    to_wall = _to_round_wall(photon, gas) if gas.cavity_radius > 0 else math.inf
    if photon.wall:  # which no gas with a round cavity has
        to_wall = _to_flat_wall(photon, gas)
    meets_wall, length = to_wall < length, min(to_wall, length)
    for axis in range(3):
        position[axis] = min(max(position[axis] + length * heading[axis], 0.0), 1.0)
    visit[3] += length
    photon.flown += length
    if meets_wall or crossed < 0:
        if photon.wall:
            photon.beyond_wall ^= meets_wall
        else:
            photon.in_cavity ^= meets_wall
        return meets_wall
    position[crossed] = heading[crossed] < 0
    photon.cell[crossed] += 1 if heading[crossed] > 0 else -1
    if 0 <= photon.cell[crossed] < len(gas.cells):
        find_wall(photon, gas)
    else:
        photon.fate = ESCAPED
    return True


@compiled(inline="always")
def find_wall(photon: Any, gas: Cells) -> None:
    """Note the wall in the cell that the photon has entered, and on which side of it that was."""
    if gas.wall_of.size:
        photon.wall = gas.wall_of[cell_number(gas, photon.cell)]
        photon.beyond_wall = _height_over(gas.walls[photon.wall], photon.position) > 0


@compiled(_nrt=False)
def _height_over(wall: Any, position: Any) -> float:
    centred = position[0] - 0.5, position[1] - 0.5, position[2] - 0.5
    return dot(wall.normal, centred) - wall.distance


@compiled(inline="always", error_model="numpy")
def _to_flat_wall(photon: Any, gas: Cells) -> float:
    """The distance along the photon's path to the wall in its cell."""
    wall = gas.walls[photon.wall]
    rise = dot(wall.normal, photon.heading)
    approaches = rise < 0 if photon.beyond_wall else rise > 0
    return max(-_height_over(wall, photon.position) / rise, 0.0) if approaches else math.inf


@compiled(_nrt=False)
def _to_round_wall(photon: Any, gas: Cells) -> float:
    """The distance along the photon's path to the wall of the round cavity."""
    offset = from_source(photon, gas.source)
    along = dot(offset, photon.heading)
    half_chord2 = along * along + gas.cavity_radius**2 - dot(offset, offset)
    if photon.in_cavity:
        return max(math.sqrt(max(half_chord2, 0.0)) - along, 0.0)
    return max(-along - math.sqrt(half_chord2), 0.0) if along < 0 < half_chord2 else math.inf

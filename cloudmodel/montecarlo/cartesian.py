"""The compiled life of a photon in a cube. ``flight`` moves it through the cells.

Its frequency is a shift to the blue in km/s, in the frame of the source.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.cells import Cells
from cloudmodel.montecarlo.draws import BLOCK, DRAWS, refill
from cloudmodel.montecarlo.fates import ABSORBED, DESTROYED, IN_FLIGHT
from cloudmodel.montecarlo.flight import (
    Vector,
    cell_number,
    dot,
    find_flow,
    find_wall,
    flow_at,
    fly,
    from_source,
    gas_at,
    has_gas,
    owning_cell,
)
from cloudmodel.montecarlo.scattering import DAMPING, change_of_shift, gaussian, h2_cross_section
from cloudmodel.montecarlo.skipping import (
    NEAREST_DIFFUSION,
    capped_atom,
    critical_frequency,
    highest_profile,
)
from cloudmodel.montecarlo.streams import Stream, photon_stream, uniform
from cloudmodel.montecarlo.voigt import any_voigt

_PAST_ANY_FACE = 2.0  # a flight this long leaves its cell
# Where the gas moves, events are proposed with a bound on the opacity, as in `layered`. The bound
# holds until the flow has changed the frequency by this many Doppler widths, or in the wings of Lyα
# by this share of the offset. These set the speed, and not the result.
_DRIFT, _DRIFT_IN_WINGS = 0.1, 0.02

# A photon's whole state, so that it can be put down after any block of draws and taken up again.
PHOTON = np.dtype(
    [
        ("index", "i8"),
        ("cell", "i8", (3,)),
        ("position", "f8", (3,)),
        ("in_cavity", "i8"),
        ("wall", "i8"),  # the index of the wall that cuts its cell, or 0
        ("beyond_wall", "i8"),
        ("heading", "f8", (3,)),
        ("shift", "f8"),
        ("farthest", "f8"),  # from the line at any scattering in its wings, in km/s
        ("scatterings", "i8"),
        ("fate", "i8"),
        ("stream", "u8", (4,)),
        # The momentum handed over, in units of its own: away from the source, and as a vector.
        ("momentum", "f8"),
        ("net_momentum", "f8", (3,)),
        ("flown", "f8"),
        ("path", "f8"),  # as far as the last cell with any gas
    ]
)
# One stay of a photon in a cell: the three components of the momentum handed over, and the path.
VISIT = np.dtype([("photon", "i8"), ("cell", "i8"), ("sums", "f8", (4,))])


@compiled(nogil=True, error_model="numpy")
def emit(photons: NDArray[Any], gas: Cells, key: tuple[Any, Any], first_index: int) -> None:
    """Fill zeroed `photons` with new ones: isotropic, and Gaussian in the frame of their source."""
    side, linear_flow = len(gas.cells), np.zeros((3, 4))
    for i in range(photons.size):
        photon = photons[i]
        photon.index = first_index + i
        stream = photon_stream(key, photon.index)
        photon.shift, stream = gaussian(gas.source_width, stream)
        photon.heading[:], stream = _isotropic(stream)
        place, gas_emits = gas.source.copy(), gas.emitted.size > 0 or has_gas(gas.cavity[0])
        photon.in_cavity = gas.cavity_radius > 0
        if gas.emitted.size:
            pick, stream = uniform(stream)
            number = np.searchsorted(gas.emitted, pick)
            place[:] = number // side**2, number // side % side, number % side
            for axis in range(3):
                share, stream = uniform(stream)
                place[axis] += share
        elif gas_emits:
            direction, stream = _isotropic(stream)
            volume, stream = uniform(stream)
            place += gas.cavity_radius * np.cbrt(volume) * np.array(direction)
        for axis in range(3):
            photon.cell[axis] = min(int(place[axis]), side - 1)
            photon.position[axis] = place[axis] - photon.cell[axis]
        find_wall(photon, gas)
        if photon.beyond_wall:  # that is not the gas that emits, but the opposite point is
            photon.position[:], photon.beyond_wall = 1 - photon.position, False
        if gas_emits:
            find_flow(gas, photon, linear_flow)
            photon.shift += dot(photon.heading, flow_at(linear_flow, photon))
        if gas.emitted.size:
            # The emitting atom recoils. That is 0 on average, but it cancels the push of a photon
            # that dies nearby, which would otherwise be most of the noise in dusty gas.
            offset = from_source(photon, gas.source)
            photon.momentum = -dot(photon.heading, offset) / math.sqrt(dot(offset, offset))
        photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream


@compiled(nogil=True, error_model="numpy")
def advance(photons: NDArray[Any], gas: Cells, steps: int, visits: NDArray[Any]) -> tuple[int, int]:
    """Follow `photons` in turn for about `steps` steps, or until `visits` is full.

    Return how many photons are finished, and how many visits were written.
    """
    scratch, linear_flow, row = np.empty(1, DRAWS), np.zeros((3, 4)), -1
    for i in range(photons.size):
        photon = photons[i]
        while photon.fate == IN_FLIGHT:
            if steps <= 0 or row + 2 * BLOCK + 2 > visits.size:
                return i, row + 1
            row = _follow_block(photon, scratch[0], linear_flow, gas, visits, row)
            steps -= BLOCK
    return photons.size, row + 1


# Nothing is allocated here. Without reference counts, threads do not contend for the shared tables.
@compiled(error_model="numpy", _nrt=False)
def _follow_block(
    photon: Any, draws: Any, linear_flow: Any, gas: Cells, visits: Any, row: int
) -> int:
    """Take steps. Each ends at a face, at a proposed event, or where its bound stops holding."""
    stream = (photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3])
    stream = refill(draws, stream)
    heading, i, rung = photon.heading, 0, 0

    while i < BLOCK and photon.fate == IN_FLIGHT:  # once for each cell on the way
        cell, number = gas_at(gas, photon), cell_number(gas, owning_cell(gas, photon))
        # Beyond a wall the path counts for this cell, but the force for the one that owns the gas.
        row = _open_visit(visits, row, photon.index, cell_number(gas, photon.cell))
        visit = visits[row].sums
        row = _open_visit(visits, row, photon.index, number)
        pushed, speed = visits[row].sums, np.float64(cell.speed)
        first = gas.first_line[number] if gas.lines.size else 0
        last = gas.first_line[number + 1] if gas.lines.size else 0
        if not has_gas(cell) and first == last:
            fly(photon, visit, _PAST_ANY_FACE, gas)
            i += 1
            continue
        a, shear = DAMPING / speed, find_flow(gas, photon, linear_flow)
        rung, per_shear = _rung_below(gas.rungs, a, rung), 1 / shear
        x_crit = critical_frequency(photon.farthest, cell, gas.most_skipping)
        highest = highest_profile(a, x_crit)
        flow, has_left = flow_at(linear_flow, photon), False

        while i < BLOCK and not has_left:
            draw, i = i, i + 1
            local, drift, reach = photon.shift - dot(heading, flow), 0.0, _PAST_ANY_FACE
            if shear > 0:
                drift = max(_DRIFT * speed, _DRIFT_IN_WINGS * abs(local) * (first == last))
                reach = min(drift * per_shear, reach)
            profile, scattering, loss = _opacities(gas, cell, first, last, local, drift, highest)
            bound = scattering + loss + cell.absorption
            free = draws.depth[draw] / bound
            has_left = fly(photon, visit, min(free, reach), gas)
            photon.path = photon.flown
            if has_left:
                break
            if shear > 0:
                flow = flow_at(linear_flow, photon)
                local = photon.shift - dot(heading, flow)
                profile, scattering, loss = _opacities(gas, cell, first, last, local, 0.0, highest)
            if free >= reach:
                continue

            chance, stream = uniform(stream)
            excess = chance * bound - scattering
            if excess >= loss + cell.absorption:
                continue
            if excess >= 0:
                photon.fate = DESTROYED if excess < loss else ABSORBED
                _turn(photon, pushed, (0.0, 0.0, 0.0), gas.source)
                break
            x = local / speed
            scatters, parallel, stream = capped_atom(
                gas, rung, x, a, x_crit, profile > highest, stream
            )
            if not scatters:
                continue
            leaving, cosine, across = _deflection(heading, draws, draw)
            _turn(photon, pushed, leaving, gas.source)
            photon.scatterings += 1
            change = change_of_shift(speed, parallel, across, gas.recoil, cosine)
            photon.shift = local + change + dot(leaving, flow)
            if abs(local) > photon.farthest and abs(x) > NEAREST_DIFFUSION:
                photon.farthest = abs(local)
                x_crit = critical_frequency(photon.farthest, cell, gas.most_skipping)
                highest = highest_profile(a, x_crit)

    photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream
    return row


@compiled(inline="always", error_model="numpy")
def _opacities(
    gas: Cells, cell: Any, first: int, last: int, shift: float, margin: float, highest: float
) -> tuple[float, float, float]:
    """The Voigt profile, and the opacities for scattering and for destruction.

    Each is the greatest within `margin` of this shift. The H₂ lines are those from `first` up to
    `last`, and `highest` is the cap of the core-skipping.
    """
    per_speed = 1 / np.float64(cell.speed)
    profile = any_voigt(max(abs(shift) - margin, 0.0) * per_speed, DAMPING * per_speed, gas.voigt)
    loss = cell.depth * profile * cell.destruction
    for k in range(first, last):
        line = gas.lines[k]
        offset = max(abs(shift + line.velocity) - margin, 0.0)
        loss += line.strength * h2_cross_section(offset, line.damping, cell.speed, gas.voigt)
    return profile, cell.depth * min(profile, highest) * (1.0 - cell.destruction), loss


@compiled(inline="always")
def _open_visit(visits: Any, row: int, photon: int, cell: int) -> int:
    """The row for this photon's stay in this cell: the last one written, or else a new one."""
    if row < 0 or visits[row].photon != photon or visits[row].cell != cell:
        row += 1
        visits[row].photon, visits[row].cell = photon, cell
        for k in range(4):
            visits[row].sums[k] = 0.0
    return row


@compiled(inline="always")
def _rung_below(rungs: Any, a: float, rung: int) -> int:
    """The highest rung that is not above `a`, searched for from `rung`."""
    while rung > 0 and rungs[rung] > a:
        rung -= 1
    while rung + 1 < rungs.size and rungs[rung + 1] <= a:
        rung += 1
    return rung


@compiled(inline="always")
def _isotropic(stream: Stream) -> tuple[Vector, Stream]:
    polar, stream = uniform(stream)
    azimuth, stream = uniform(stream)
    sine, angle = 2 * math.sqrt(polar * (1 - polar)), 2 * math.pi * azimuth
    return (sine * math.cos(angle), sine * math.sin(angle), 2 * polar - 1), stream


@compiled(inline="always", error_model="numpy")
def _deflection(heading: Any, draws: Any, i: int) -> tuple[Vector, float, float]:
    """An isotropic new heading, its cosine to the old, and ``change_of_shift``'s `across`.

    The draws describe a direction about an axis, for which z serves here. They leave the sign of y
    open, so it comes from a bit that they do not use.
    """
    x, z = draws.sideways[i], draws.cosine[i]
    y = math.sqrt(max(1 - x * x - z * z, 0.0)) * (1.0 - 2.0 * (draws.bits[i] & np.uint64(1)))
    cosine = dot(heading, (x, y, z))
    sines2 = max(1 - cosine * cosine, 0.0) / (1 - z * z)
    return (x, y, z), cosine, draws.projection[i] * math.sqrt(draws.speed2[i] * sines2)


@compiled(inline="always", error_model="numpy")
def _turn(photon: Any, visit: Any, leaving: Vector, source: Any) -> None:
    """Hand the change of momentum to the gas. A photon that is lost leaves with none."""
    offset = from_source(photon, source)
    along = dot(photon.heading, offset) - dot(leaving, offset)
    for axis in range(3):
        kick = photon.heading[axis] - leaving[axis]
        visit[axis] += kick
        photon.net_momentum[axis] += kick
        photon.heading[axis] = leaving[axis]
    distance2 = dot(offset, offset)
    if distance2 > 0:
        photon.momentum += along / math.sqrt(distance2)

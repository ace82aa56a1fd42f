"""The solver's M_F for the random clouds to which the networks are fitted."""

from dataclasses import replace

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.h2_lines import NO_LINES, Lines
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.physics.medium import medium_of
from cloudmodel.table.building.draws import drawn
from cloudmodel.table.points import Point
from cloudmodel.transfer.solver import converge
from cloudmodel.validity.methods import quietly

# Half of the clouds in this many batches are ordinary ones, which is all that their small networks
# can learn from. Later batches go to the rest of the domain, where more examples still help.
_MIXED_BATCHES = 96
_CANDIDATES = 4  # for each cloud that is chosen
_CAVITY_COLUMN = 1e21  # cm⁻². Any will do, since only the depth of its dust counts
_WANTED_ERROR = 0.04  # spares the finest grids, on which one cloud can take seconds


def solved_batch(seed: int, count: int) -> Floats:
    """Return a row for each field of a Point, and one of the solver's M_F."""
    random = np.random.default_rng(seed)
    points, lines = drawn(random, count * _CANDIDATES, 0.5 if seed < _MIXED_BATCHES else 0.0)
    odds = _likelihood(points)
    chosen = random.choice(len(odds), count, replace=False, p=odds / odds.sum())
    rows = np.array(points)[:, chosen]
    with quietly():  # the extremes are meant
        multipliers = [
            _multiplier(Point(*row), replace(lines, strength=strength))
            for row, strength in zip(rows.T, lines.strength.T[chosen], strict=True)
        ]
    return np.vstack([rows, multipliers])


def solver_fingerprint() -> Floats:
    """Return a few solutions. They change if the solver, the H₂ lines or the draws do."""
    return solved_batch(0, 60)


def _likelihood(point: Point) -> Floats:
    """Less for what real gas rarely is, and for what lies beyond the checked range."""
    extreme = (np.abs(np.log(point.temperature / 1e3)) > 4.9) | (np.abs(point.velocity) > 1200)
    molecular, dusty = point.middle_lines > 0.03 * point.tau, point.absorption > 1e-3 * point.tau
    return 0.4**extreme * 0.2**molecular * 0.4**dusty * 0.4 ** (point.destruction > 0.02)


def _multiplier(point: Point, lines: Lines) -> float:
    """Here a line's strength is its depth: that per molecule, times N_H2 σ₀."""
    cross_section, data = line_centre_cross_section(point.temperature), load_atomic_data("default")
    cloud = Cloud(
        column_HI=point.tau / cross_section,
        temperature=point.temperature,
        velocity=point.velocity,
        source_width=point.source_width,
        cavity=point.cavity,
        source_size=point.source_size,
        cavity_column=point.ionised * _CAVITY_COLUMN,
        dust_to_gas=point.cavity_dust / (data.dust_cross_section * _CAVITY_COLUMN),
        open_fraction=point.open_fraction,
    )
    medium = medium_of(
        cloud,
        data,
        recoil=bool(point.recoil),
        destruction_probability=point.destruction,
        absorption_depth=point.absorption,
    )
    depth = lines.strength.sum()
    lines = lines if depth else NO_LINES
    in_shell = medium.in_shell
    medium = replace(
        medium,
        lines=replace(
            lines, strength=np.outer(lines.strength, in_shell * medium.hydrogen / point.tau)
        ),
        destruction=in_shell * medium.destruction,
    )
    return float(converge(medium, wanted_error=_WANTED_ERROR).totals[0])

"""Measure the table against the series, at points that had no part in building it."""

from typing import Any

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.streaming import stream
from cloudmodel.series.reduced import converged_sums
from cloudmodel.series.stand_in.grid import DOMAIN
from cloudmodel.series.stand_in.lookup import look_up
from cloudmodel.series.stand_in.sampling import hard_points, random_points
from cloudmodel.series.stand_in.stored import Table
from cloudmodel.series.sums import MULTIPLIER

# The table's stated accuracy: 99% of points are within USUAL_ERROR, and all within WORST_ERROR.
USUAL_ERROR, WORST_ERROR = 0.01, 0.03
CORE = (1.0, 1e6, 50.0, 300.0, 1e6)


def samples(count: int, seed: int = 1) -> dict[str, Floats]:
    """Return named sets of points. The table is built with seed 0."""
    border = random_points(count, seed + 2)
    columns, faces = np.arange(count), 1 + np.arange(count) % 4
    border[faces, columns] = np.copysign(np.take(DOMAIN, faces), border[faces, columns])
    return {
        "core": random_points(count, seed, CORE),
        "whole domain": random_points(count, seed + 1),
        "border": border,
        "hard cases": hard_points(count, seed + 3),
    }


def relative_errors(table: Table, points: Floats) -> Floats:
    """Return |table/series − 1| at each column of `points`."""
    packed = table.packed()
    tabulated, _ = stream(lambda pieces, out: look_up(pieces, packed, out), list(points))
    return np.abs(tabulated / converged_sums(*points)[MULTIPLIER] - 1)


def error_summary(table: Table, count: int) -> list[dict[str, Any]]:
    """Return a row of statistics of the error for each of the `samples`."""
    rows = []
    for name, points in samples(count).items():
        median, usual, worst = np.percentile(relative_errors(table, points), [50, 99, 100])
        rows.append(
            {
                "sample": name,
                "points": count,
                "median": median,
                "percentile_99": usual,
                "worst": worst,
            }
        )
    return rows

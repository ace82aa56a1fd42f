import csv

import numpy as np
import pytest

from atomic.constants import PARSEC
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.gas.profile import Profile


def shell_of(row):
    """The gas of a row of shells.csv: density ∝ r^−density_slope and velocity ∝ r^flow_index."""
    shared = {name: row[name] for name in ("temperature", "source_width")}
    if row["density_slope"] == 0 and (row["flow_index"] == 1 or row["velocity"] == 0):
        return Cloud(**shared, **{name: row[name] for name in ("column_HI", "cavity", "velocity")})
    radius = np.geomspace(row["cavity"], 1, 41)
    shape = radius ** -row["density_slope"]
    return Profile(
        radius=radius,
        density_HI=row["column_HI"] * shape / np.trapezoid(shape, radius * PARSEC),
        velocity=row["velocity"] * radius ** row["flow_index"],
        **shared,
    )


@pytest.fixture(scope="session")
def shell_rows(root):
    """Each row of shells.csv as (its numbers, its Cloud or Profile, a solver's options).

    The rows are from an independent Monte Carlo with isotropic scattering and recoil, and without
    core-skipping. Units are those of Cloud, and the trapping time is in R/c.
    """
    with (root / "tests" / "data" / "shells.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    options = ("absorption_depth", "destruction_probability")
    return [(row, shell_of(row), {name: row[name] for name in options}) for row in rows]


@pytest.fixture(scope="session")
def reference_clouds(root):
    """Read a table of tests/data, and return its columns and the Cloud that they describe."""

    def read(name):
        rows = np.genfromtxt(root / "tests" / "data" / name, delimiter=",", names=True)
        return rows, Cloud(**{key: rows[key] for key in rows.dtype.names if key in FIELDS})

    return read

"""Compare our methods with the reference values in tests/data, as docs/validation.md does.

shells.csv and holes.csv are from an independent Monte Carlo with isotropic scattering and recoil,
and without core-skipping. hii.csv is from the solver of version 0.2, on a Profile of the same gas.
dispersal.csv is from a separate implementation of the model of dispersal. Units are those of Cloud,
and trapping times are in R/c.
"""

import csv
import warnings
from pathlib import Path

import numpy as np

from atomic.constants import PARSEC
from cloudmodel import Cloud, Profile, StarFormingCloud, ValidityWarning, force_multiplier
from cloudmodel.gas.cloud import FIELDS

DATA = Path(__file__).parents[1] / "tests" / "data"
METHODS = ("transfer", "table")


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


def read_shells():
    """Return each row of shells.csv as (its numbers, its Cloud or Profile, a solver's options)."""
    with (DATA / "shells.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    options = ("absorption_depth", "destruction_probability")
    return [(row, shell_of(row), {name: row[name] for name in options}) for row in rows]


def read_clouds(name):
    """Return the columns of a table, and the Cloud that they describe."""
    rows = np.genfromtxt(DATA / name, delimiter=",", names=True)
    return rows, Cloud(**{key: rows[key] for key in rows.dtype.names if key in FIELDS})


def report(name, found, expected):
    gaps = np.abs(np.divide(found, expected) - 1)
    print(f"  {name:24} {len(gaps):3} rows: median {np.median(gaps):.1%}, largest {gaps.max():.1%}")


def multipliers(method):
    shells = [each for each in read_shells() if method == "transfer" or isinstance(each[1], Cloud)]
    found = [force_multiplier(gas, method, **options) for _, gas, options in shells]
    report("shells.csv", found, [row["force_multiplier"] for row, *_ in shells])
    for name in "hii.csv", "holes.csv":
        rows, clouds = read_clouds(name)
        depth = rows["absorption_depth"] if name == "holes.csv" else None
        found = force_multiplier(clouds, method, destruction_probability=0, absorption_depth=depth)
        report(name, found, rows["force_multiplier"])


def dispersal(method):
    rows = np.genfromtxt(DATA / "dispersal.csv", delimiter=",", names=True)
    inputs = {name: rows[name] for name in ("mass", "radius", "metallicity")}
    table = StarFormingCloud(**inputs, method=method).to_table()
    for name in "efficiency", "efficiency_without_lya", "sigma_star_min":
        report(name, table[name], rows[name])


def main():
    warnings.simplefilter("ignore", ValidityWarning)
    for method in METHODS:
        print(f"M_F by the method {method}")
        multipliers(method)
        print(f"dispersal.csv by the method {method}")
        dispersal(method)


if __name__ == "__main__":
    main()

"""Monte Carlo in a shell with holes, or around an HII region.

holes.csv is from an independent Monte Carlo, and hii.csv from the solver of release 2, on a Profile
of the same gas. Both have recoil and no destruction.
"""

import csv

import numpy as np
import pytest

from atomic.errors import ValidityWarning
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.montecarlo import simulate

LOSSLESS = {"destruction_probability": 0, "absorption_depth": 0}


def assert_near(result, name, expected, error=0.0):
    spread = np.hypot(getattr(result, f"{name}_error"), error)
    assert abs(getattr(result, name) - expected) <= 4 * spread + 1e-12, name


def row_of(root, name, number):
    with (root / "tests" / "data" / name).open() as file:
        row = {key: float(text) for key, text in list(csv.DictReader(file))[number].items()}
    return row, Cloud(**{key: value for key, value in row.items() if key in FIELDS})


@pytest.mark.parametrize("holes", [0.3, 1])
def test_holes_in_a_shell_of_dust_let_their_share_of_the_light_through(holes):
    cavity, depth = 0.4, 2.0
    shell = Cloud(column_HI=0, temperature=100, cavity=cavity, open_fraction=holes)
    result = simulate(shell, photons=20_000, absorption_depth=depth)
    stopped = (1 - holes) * -np.expm1(-depth)
    assert_near(result, "force_multiplier", stopped)
    assert_near(result, "escape_fraction", 1 - stopped)
    assert_near(result, "trapping_time", cavity + (1 - cavity) * (holes + stopped / depth))


@pytest.mark.parametrize(
    ("number", "photons"),
    [(3, 3000), (4, 3000)]
    + [pytest.param(*case, marks=pytest.mark.slow) for case in [(0, 1500), (2, 500), (5, 2000)]],
)
def test_a_shell_with_holes_matches_the_independent_code(root, number, photons):
    row, cloud = row_of(root, "holes.csv", number)
    options = LOSSLESS | {"absorption_depth": row["absorption_depth"]}
    result = simulate(cloud, photons=photons, **options)
    for name in ("force_multiplier", "escape_fraction"):
        assert_near(result, name, row[name], row[f"{name}_error"])


@pytest.mark.slow
@pytest.mark.parametrize("number", [5, 14, 27, 29])  # the rows whose photons die soonest
def test_a_dusty_hii_region_matches_the_solver(root, number):
    row, cloud = row_of(root, "hii.csv", number)
    result = simulate(cloud, photons=1500, destruction_probability=0)
    assert_near(result, "force_multiplier", row["force_multiplier"])
    assert result.absorbed_fraction > 0.99


def test_a_given_absorption_depth_leaves_the_dust_of_the_hii_region():
    gas = {"column_HI": 0, "temperature": 100, "cavity": 0.5, "dust_to_gas": 1}
    result = simulate(Cloud(**gas, cavity_column=1e23), photons=200, **LOSSLESS)
    assert result.absorbed_fraction > 0.9  # its depth is 94
    assert not result.profiles.force[result.profiles.radius > 0.5].any()


def test_a_shell_keeps_the_digest_by_which_batches_of_release_2_merge():
    shell = Cloud(column_HI=1e14, temperature=100, cavity=0.5, velocity=3)
    assert simulate(shell, photons=1, **LOSSLESS)._medium.digest == "f5e550230c6fe235"


def test_ions_in_a_shell_get_a_warning_that_names_cavity_column():
    shell = Cloud(column_HI=1e12, temperature=100, cavity=0.5, column_HII=1e21)
    with pytest.warns(ValidityWarning, match="cavity_column"):
        simulate(shell, photons=1)

"""The H₂ lines as absorbers in the solver."""

from dataclasses import replace

import numpy as np
import pytest

from atomic import load_atomic_data
from atomic.h2.line_table import builtin_lines
from cloudmodel import Cloud, force_multiplier

pytestmark = pytest.mark.filterwarnings("ignore:.*weak H2 lines")
DEFAULT = load_atomic_data()


def gas(column, temperature, density, ratio, **fields):
    return Cloud(
        column_HI=column,
        column_H2=ratio * column,
        temperature=temperature,
        density_HI=density,
        **fields,
    )


def with_only(kept):
    lines = DEFAULT.h2_lines
    return replace(DEFAULT, h2_lines=replace(lines, weight=lines.weight * kept))


# From an independent solver, good to 10%: with the lines as a p_d, the nearest two in place, and
# all strong ones within 1050 km/s.
@pytest.mark.parametrize(
    ("cloud", "expected"),
    [
        ((1e25, 1000, 1e10, 0.01), (253, 254, 243)),
        ((1e25, 1000, 1e10, 24.5), (52, 75, 75)),
        ((1e22, 2000, 1e7, 0.1), (51, 65, 65)),
        ((1e22, 3000, 1e7, 1), (23, 33, 33)),
        ((1e21, 3000, 1e7, 0.001), (84, 96, 95)),
    ],
)
def test_lines_in_place_against_an_independent_solver(cloud, expected):
    sets = replace(DEFAULT, h2_lines=None), with_only(np.arange(14) < 2), DEFAULT
    found = [force_multiplier(gas(*cloud, source_width=9.1), "transfer", data) for data in sets]
    np.testing.assert_allclose(found, expected, rtol=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "column", "temperature", "ratio"),
    [
        ("3-1 R(15)", 1e26, 5000, 4e-6),
        ("0-2 R(0)", 1e24, 700, 0.4),
        ("0-2 R(1)", 1e24, 700, 0.04),
        ("2-1 P(13)", 1e26, 5000, 4e-7),
        ("1-1 P(11)", 1e26, 3000, 9e-8),
        ("0-2 R(2)", 1e25, 800, 4e-4),
        ("2-2 R(9)", 1e26, 4000, 5e-8),
        ("0-2 P(1)", 1e25, 700, 4e-3),
        ("1-2 R(5)", 1e25, 2000, 5e-8),
        ("0-2 R(3)", 1e25, 1000, 2e-5),
        ("1-2 R(7)", 1e25, 3000, 9e-9),
        ("0-2 P(3)", 1e25, 1500, 3e-8),
    ],
)
def test_each_far_line_earns_its_place(line, column, temperature, ratio):
    cloud, others = gas(column, temperature, 1e6, ratio), builtin_lines()["line"] != f"B-X {line}"
    without = force_multiplier(cloud, "transfer", with_only(others))
    assert without > 1.01 * force_multiplier(cloud, "transfer")

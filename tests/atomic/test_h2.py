import numpy as np
import pytest
from astropy.table import Table

from atomic import InputError
from atomic.h2.levels import builtin_levels, populations
from atomic.h2.line_table import builtin_lines, line_destruction
from atomic.nebrin2025 import h2_line_destruction
from lyafeedback.reading.atomic_tables import read_h2_levels


def level_sum(levels, temperatures, **options):
    table = line_destruction(levels, builtin_lines(), np.array(temperatures, float), **options)
    return np.asarray(table["line_destruction"])


@pytest.fixture(scope="module")
def full_list(outside):
    return read_h2_levels(outside / "h2_levels_komasa2011.dat")


def test_full_level_list_gives_the_reference_sum(full_list):
    expected = [2.344e-21, 1.695e-13, 1.027e-7, 5.488e-5, 3.413e-4, 1.017e-3]
    found = level_sum(full_list, [300, 500, 1000, 2000, 3000, 5000])
    np.testing.assert_allclose(found, expected, rtol=5e-4)


def test_term_formula_matches_the_full_list(full_list):
    temperatures = [300, 500, 1000, 2000, 3000, 5000, 1e4]
    ratio = level_sum(builtin_levels(), temperatures) / level_sum(full_list, temperatures)
    *cool, warm, hot = 100 * np.abs(ratio - 1)
    assert max(cool) < 0.2
    assert (round(warm, 1), round(hot)) == (0.7, 3)  # per cent


def kelvin(levels, J):
    (energy,) = levels["energy"][(levels["v"] == 2) & (levels["J"] == J)]
    return energy * 1.438777


@pytest.mark.parametrize(("J", "expected"), [(5, 13890.2), (6, 14763.5)])
def test_energies_of_the_absorbing_levels(full_list, J, expected):
    assert kelvin(full_list, J) == pytest.approx(expected, abs=0.05)
    assert kelvin(builtin_levels(), J) == pytest.approx(expected, rel=1e-4)


def test_papers_fit_over_the_level_sum():
    temperatures = np.array([300.0, 1000, 4080])
    ratio = h2_line_destruction(temperatures) / level_sum(builtin_levels(), temperatures)
    np.testing.assert_allclose(ratio, [0.26, 0.43, 1.73], atol=0.01)


@pytest.mark.parametrize(("fixed", "cold", "hot"), [(None, 0, 0.75), (3, 0.75, 0.75), (0, 0, 0)])
def test_ortho_share(fixed, cold, hot):
    levels = builtin_levels()
    shares = populations(levels, np.array([1.0, 2000]), fixed)
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    np.testing.assert_allclose(shares[:, levels["J"] % 2 == 1].sum(axis=1), [cold, hot], atol=1e-4)


def test_a_line_from_a_missing_level_is_refused():
    line = Table({"v": [2], "J": [40], "weight": [0.1]})
    with pytest.raises(InputError, match="v = 2, J = 40"):
        line_destruction(builtin_levels(), line, np.array([100.0]))


def test_levels_without_the_ground_state_are_refused():
    with pytest.raises(InputError, match="ground level"):
        level_sum(builtin_levels()[1:], [100])

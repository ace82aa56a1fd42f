import pickle
from dataclasses import replace

import numpy as np
import pytest

from atomic import InputError, ValidityWarning, load_atomic_data
from atomic.dataset import interpolated_line_destruction
from atomic.nebrin2025 import RATES, h2_line_destruction

BETWEEN_THE_NODES = np.geomspace(10.03, 9.9e4, 777)


@pytest.mark.parametrize("partner", RATES)
def test_interpolation_keeps_the_papers_formulas(partner):
    rates = load_atomic_data("nebrin2025").rate(partner, BETWEEN_THE_NODES)
    np.testing.assert_allclose(rates, RATES[partner](BETWEEN_THE_NODES), rtol=1e-4)


def test_interpolation_keeps_the_steep_h2_term():
    temperature = np.geomspace(50, 4000, 777)
    found = interpolated_line_destruction(load_atomic_data("nebrin2025"), temperature)
    np.testing.assert_allclose(found, h2_line_destruction(temperature), rtol=2e-4)


def test_default_differs_from_the_paper_where_the_paper_is_wrong():
    ours, theirs = load_atomic_data("default"), load_atomic_data("nebrin2025")
    assert ours.rate("H2", 100) / theirs.rate("H2", 100) == pytest.approx(3.43 / 1.7, rel=1e-3)
    assert ours.rate("e", 1e4) / theirs.rate("e", 1e4) == pytest.approx(59.7 / 5.6, rel=0.01)


def test_beyond_the_grid_warns():
    data = load_atomic_data()
    with pytest.warns(ValidityWarning, match="keep their end values"):
        assert data.rate("H", 1e6) == data.rate("H", 1e5)


def test_shared_data_cannot_be_changed_in_place():
    data = load_atomic_data()
    with pytest.raises(ValueError, match="read-only"):
        data.rates["H"][0] = 1
    doubled = data.with_rate("H", 2 * data.rates["H"])
    assert doubled.rate("H", 100) == 2 * load_atomic_data().rate("H", 100)


def test_data_reach_a_worker_process():
    data = load_atomic_data()
    assert pickle.loads(pickle.dumps(data)).rate("p", 100) == data.rate("p", 100)


def test_bad_data_are_refused(tmp_path):
    data = load_atomic_data()
    with pytest.raises(InputError, match="the He rate must be"):
        data.with_rate("He", -data.rates["He"])
    with pytest.raises(InputError, match="equal steps"):
        replace(data, temperature=np.linspace(1, 1e5, data.temperature.size))
    with pytest.raises(InputError, match="default, nebrin2025 or a results folder"):
        load_atomic_data("nebrin")
    with pytest.raises(InputError, match=r"rates\.ecsv is missing"):
        load_atomic_data(tmp_path)

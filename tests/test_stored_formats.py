"""What a release has stored must open in every later one. Never regenerate these files."""

import pytest

from atomic import load_atomic_data
from lyafeedback.config.files import read_config
from lyafeedback.config.layers import load_config


def test_atomic_tables_of_format_1(root):
    data = load_atomic_data(root / "tests/data/format_1")
    assert data.rate("He", 100) / 2.643e-9 == pytest.approx(1, abs=1e-3)
    assert data.h2_line_destruction[3] / 1.027e-7 == pytest.approx(1, abs=2e-3)
    assert data.dust_cross_section / 0.941e-21 == pytest.approx(1, abs=1e-3)
    assert data.raman_cross_section == 2.1e-25


def test_config_of_the_first_release(root):
    stored = read_config(root / "tests/data/format_1/config.yaml")
    loaded = load_config(stored)
    assert {key: loaded[key] for key in stored} == stored

"""The built-in data that are kept on disk equal the computed ones, and never go stale."""

import shutil

import numpy as np
import pytest

from atomic import builtin, disk_cache
from atomic.dataset import BUILTIN_SETS, AtomicData


@pytest.fixture(scope="module")
def fresh():
    return {name: builtin.builtin_tables(name) for name in BUILTIN_SETS}


@pytest.fixture
def computed(fresh, root, tmp_path, monkeypatch):
    """The names that had to be computed, with the package's files in a copy."""
    shutil.copytree(root / "data/h2", tmp_path / "data/h2")
    shutil.copy(root / "atomic/seaton.py", tmp_path)
    monkeypatch.setattr(disk_cache, "_PACKAGE", tmp_path)
    monkeypatch.setattr(disk_cache, "resource", tmp_path.joinpath)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    names = []
    monkeypatch.setattr(builtin, "builtin_tables", lambda name: names.append(name) or fresh[name])
    return names


@pytest.mark.parametrize("name", BUILTIN_SETS)
def test_kept_data_equal_the_computed_ones_in_every_field(computed, name):
    first, second = (
        vars(AtomicData(name=name, **disk_cache.cached_tables(name))) for _ in range(2)
    )
    assert computed == [name]
    assert (second["h2_lines"] is None) == (name == "nebrin2025")
    for data in first, second:
        data |= {
            "rates": dict(data["rates"]),
            "h2_lines": data["h2_lines"] and vars(data["h2_lines"]),
        }
    np.testing.assert_equal(second, first)


@pytest.mark.parametrize(
    "file", ["seaton.py", "data/h2/lines.ecsv", "__pycache__/atomic_data.default.npz"]
)
def test_a_changed_source_or_a_damaged_file_has_them_computed_anew(computed, tmp_path, file):
    disk_cache.cached_tables("default")
    (tmp_path / file).write_bytes((tmp_path / file).read_bytes()[:-100])
    for _ in range(2):
        disk_cache.cached_tables("default")
    assert len(computed) == 2


@pytest.mark.parametrize(
    ("blocked", "times"), [(["__pycache__"], 1), (["__pycache__", "cache"], 2)]
)
def test_folders_that_cannot_be_written_are_passed_over(computed, tmp_path, blocked, times):
    for name in blocked:
        (tmp_path / name).touch()
    for _ in range(2):
        assert disk_cache.cached_tables("default")["raman_cross_section"] == pytest.approx(
            2.1e-25, 1e-9, 0
        )
    assert len(computed) == times

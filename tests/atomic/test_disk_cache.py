"""The built-in data that are kept on disk equal the computed ones, and never go stale."""

import math
import shutil
import time

import numpy as np
import pytest

from atomic import builtin, disk_cache, plumbing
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
    monkeypatch.setattr(plumbing, "IMPORTED_AT", math.inf)  # as if each call were a new process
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
    "file", ["seaton.py", "data/h2/lines.ecsv", "__pycache__/atomic_data.default.cache"]
)
def test_a_changed_source_or_a_damaged_file_has_them_computed_anew(computed, tmp_path, file):
    disk_cache.cached_tables("default")
    (tmp_path / file).write_bytes((tmp_path / file).read_bytes()[:-100])
    for _ in range(2):
        disk_cache.cached_tables("default")
    assert len(computed) == 2


def test_a_flipped_bit_anywhere_loses_no_h2_line(computed, fresh, tmp_path):
    disk_cache.cached_tables("default")
    path = tmp_path / "__pycache__/atomic_data.default.cache"
    intact = path.read_bytes()
    # The archive ends with a list of its arrays, which has no checksum of its own. A wrong length
    # of one entry's comment hides all the later entries.
    comment_length = intact.rindex(b"rates.e.npy") - 13
    places = [0, len(intact) // 2, comment_length, len(intact) - 1]
    for place in places:
        path.write_bytes(intact[:place] + bytes([intact[place] ^ 16]) + intact[place + 1 :])
        lines = disk_cache.cached_tables("default")["h2_lines"]
        np.testing.assert_equal(vars(lines), vars(fresh["default"]["h2_lines"]))
    assert len(computed) == 1 + len(places)


def test_data_from_code_that_was_edited_after_its_import_are_not_kept(
    computed, tmp_path, monkeypatch
):
    monkeypatch.setattr(plumbing, "IMPORTED_AT", time.time() - 1)
    (tmp_path / "seaton.py").write_text("# a newer release")
    disk_cache.cached_tables("default")
    assert not list(tmp_path.rglob("*.cache"))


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

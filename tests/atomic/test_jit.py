"""Compiled functions work whatever state their cache is in."""

import importlib.util
import sys

import numba
import pytest

from atomic.plumbing.jit import _announce

MODULE = """
from atomic.plumbing.jit import compiled

@compiled()
def doubled(x):
    return 2 * x
"""


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """Import and call a compiled function as a new process would, and return what it says."""
    path = tmp_path / "kernel.py"
    path.write_text(MODULE)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(path / "not a folder"))
    monkeypatch.setenv("HOME", str(path / "not a folder"))

    def fresh():
        _announce.cache_clear()
        caplog.clear()
        spec = importlib.util.spec_from_file_location("kernel", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "kernel", module)
        spec.loader.exec_module(module)
        assert module.doubled(21) == 42
        return caplog.text

    return fresh


def test_only_the_first_run_says_that_it_compiles(run):
    assert "Compiling" in run()
    assert run() == ""


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_is_made_anew(run, tmp_path, ending, kept):
    run()
    (path,) = tmp_path.glob(f"__pycache__/*.{ending}")
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert "Compiling" in run()
    assert run() == ""


def test_without_a_writable_folder_it_compiles_each_time(run, tmp_path):
    (tmp_path / "__pycache__").touch()  # unlike a permission, this stops root too
    assert "NUMBA_CACHE_DIR" in run()
    assert "NUMBA_CACHE_DIR" in run()

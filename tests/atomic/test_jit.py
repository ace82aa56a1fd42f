"""Compiled functions work whatever state their cache is in."""

import importlib.util
import math
import os
import subprocess
import sys
import time

import numba
import pytest
from numba.core.codegen import JITCPUCodegen

from atomic import plumbing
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
    monkeypatch.setattr(plumbing, "IMPORTED_AT", math.inf)

    def fresh(argument=21, path=path):
        _announce.cache_clear()
        caplog.clear()
        spec = importlib.util.spec_from_file_location("kernel", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "kernel", module)
        spec.loader.exec_module(module)
        assert module.doubled(argument) == 2 * argument
        return caplog.text

    return fresh


def test_only_the_first_run_says_that_it_compiles(run):
    assert "Compiling" in run()
    assert run() == ""


def kernels(folder):
    return set(folder.glob("__pycache__/*.kernel"))


def zeroed_machine_code(content):
    """The file still unpickles after this, so only a checksum can tell."""
    start = content.index(b"\x7fELF" if sys.platform == "linux" else b"doubled") + 64
    return content[:start] + bytes(512) + content[start + 512 :]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda content: content[: len(content) // 2], zeroed_machine_code]
)
def test_a_damaged_cache_is_made_anew(run, tmp_path, damage):
    run()
    (path,) = kernels(tmp_path)
    path.write_bytes(damage(path.read_bytes()))
    assert "Compiling" in run()
    assert run() == ""


@pytest.mark.parametrize("other", ["processor", "argument", "numba", "bounds"])
def test_unlike_kernels_never_share_a_file(run, tmp_path, monkeypatch, other):
    def run_the_other():
        with monkeypatch.context() as patch:
            if other == "processor":
                patch.setattr(JITCPUCodegen, "magic_tuple", lambda _: ("x86_64", "older", "-avx2"))
            elif other == "numba":
                patch.setattr(numba, "__version__", "0.1")
            elif other == "bounds":
                patch.setattr(numba.config, "BOUNDSCHECK", 1)
            return run(0.25 if other == "argument" else 21)

    run()
    (ours,) = kernels(tmp_path)
    # Two nodes that start at the same time both find the cache empty.
    content = ours.read_bytes()
    ours.unlink()
    assert "Compiling" in run_the_other()
    (theirs,) = kernels(tmp_path)
    ours.write_bytes(content)
    assert run() == run_the_other() == ""
    theirs.replace(ours)
    assert "Compiling" in run()


def test_installations_share_numba_cache_dir_only_if_their_code_is_the_same(
    run, tmp_path, monkeypatch
):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    copy, edited = tmp_path / "copy/kernel.py", tmp_path / "edited/kernel.py"
    for path, text in (copy, MODULE), (edited, MODULE + "FACTOR = 3"):
        path.parent.mkdir()
        path.write_text(text)
    assert "Compiling" in run()
    assert run(path=copy) == ""
    assert "Compiling" in run(path=edited)


def test_files_of_older_code_and_of_numbas_own_cache_are_never_read(run, tmp_path):
    run()
    (path,) = kernels(tmp_path)
    name = path.name.rsplit(".", 2)[0]
    for old in f"{name}.nbi", f"{name}.1.nbc", path.name.replace("doubled_", "doubled_0"):
        path.with_name(old).write_bytes(b"not a kernel")
    assert run() == ""


@pytest.mark.parametrize(("seconds_ago", "is_kept"), [(5, False), (20, True), (-3600, True)])
def test_code_that_was_edited_after_python_started_is_not_cached(
    run, tmp_path, monkeypatch, seconds_ago, is_kept
):
    now = time.time()
    monkeypatch.setattr(plumbing, "IMPORTED_AT", now - 10)
    monkeypatch.setattr("atomic.plumbing.jit.reached_modules", lambda path: {path})
    os.utime(tmp_path / "kernel.py", (now, now - seconds_ago))
    assert ("is not kept" in run()) != is_kept
    assert bool(kernels(tmp_path)) == is_kept


WITHOUT_COMPILER = """
from cloudmodel.table import scalar_multiplier
from lyafeedback import Cloud, InputError, force_multiplier

one, many = (Cloud(column_HI=column, temperature=100) for column in (1e20, [1e20] * 10**6))
assert force_multiplier(one, method="fit") > 1 and force_multiplier(one) > 1
for call in (
    lambda: force_multiplier(many),
    lambda: force_multiplier(one, method="series"),
    lambda: force_multiplier(one, method="transfer"),
    lambda: scalar_multiplier(1e20, 100),
    lambda: __import__("cloudmodel.montecarlo.simulation"),
):
    try:
        call()
    except InputError as error:
        print(error)
"""


def test_without_the_compiler_each_method_works_or_refuses_in_one_line():
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", WITHOUT_COMPILER], env=variables)
    refusal = b"this calculation needs numba's compiler: unset NUMBA_DISABLE_JIT"
    assert printed.splitlines() == [refusal] * 4


def test_without_a_writable_folder_it_compiles_each_time(run, tmp_path):
    (tmp_path / "__pycache__").touch()  # unlike a permission, this stops root too
    assert "NUMBA_CACHE_DIR" in run()
    assert "NUMBA_CACHE_DIR" in run()

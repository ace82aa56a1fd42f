"""A change reaches all that depends on it and nothing else, and a killed run leaves no trace."""

import os
import re
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from atomic import load_atomic_data
from atomic.plumbing.fingerprint import file_digest

LIMITS = "results/clusters/limits.ecsv"
CONFIG = {
    "method": "series",  # for which M_F falls no faster than p_d^−⅓
    "cross_sections": {"H": {"file": "my table.dat", "energy_unit": "eV", "area_unit": "cm2"}},
    # Dense and dust-free, so that collisions with H(1s) set p_d, and p_d sets M_F.
    "clusters": {
        "birth_cloud": {"column_HI": 1e25, "density_HeI": 0, "dust_to_gas": 0},
        # The clusters' own metallicities would bring dust back.
        "catalogues": {
            "high_redshift": {"file": "data/clusters.ecsv", "columns": {"metallicity": None}}
        },
    },
}


def set_up(folder, area):
    folder.configure(**CONFIG)
    (folder.path / "my table.dat").write_text(f"1e-7 {area}\n1000 {area}\n")


@pytest.fixture(scope="module")
def built(module_folder):
    set_up(module_folder, 1e-15)
    module_folder.run(LIMITS)
    return module_folder


def planned_rules(folder, **options):
    return set(re.findall(r"^(?:local)?rule (\w+):", folder.run(LIMITS, "-n", **options), re.M))


def test_doubling_the_cross_section_in_an_older_file_reaches_the_clusters(built, tmp_path):
    folder = built.copy(tmp_path)
    dates = folder.dates()
    set_up(folder, 2e-15)
    os.utime(folder.path / "my table.dat", (1e9, 1e9))
    folder.run(LIMITS)

    rebuilt = {name for name, date in folder.dates().items() if date != dates[name]}
    assert rebuilt == {
        "atomic/cross_sections/H.ecsv",
        "atomic/rates/H.ecsv",
        "atomic/rates.ecsv",
        "clusters/limits.ecsv",
    }
    old, new = (f.table("atomic/rates.ecsv") for f in (built, folder))
    np.testing.assert_allclose(new["H"], 2 * old["H"])
    old, new = (f.table("clusters/limits.ecsv")[0] for f in (built, folder))
    assert new["destruction_probability"] / old["destruction_probability"] == pytest.approx(2, 0.01)
    assert 2 ** (-1 / 3) < new["force_multiplier"] / old["force_multiplier"] < 0.95
    assert new["sigma_star_min"] < 0.95 * old["sigma_star_min"]


def test_tables_record_where_they_came_from(built):
    meta = built.table("atomic/rates/H.ecsv").meta
    assert meta["inputs"] == {"my table.dat": file_digest(built.path / "my table.dat")}
    assert meta["settings"]["cross_section"] == CONFIG["cross_sections"]["H"]
    meta = built.table("clusters/limits.ecsv").meta
    assert (meta["format_version"], meta["lyafeedback_version"].count(".")) == (2, 2)
    rates = "results/atomic/rates.ecsv"
    assert meta["inputs"][rates] == file_digest(built.path / rates)
    for source in ("my table.dat", "Seaton", "Ryan", "Hensley", "Neufeld", "Adamo", "Klessen"):
        assert source in " ".join(meta["sources"])


def test_stored_tables_equal_the_built_in_ones(built):
    stored, builtin = load_atomic_data(built.path / "results"), load_atomic_data("default")
    for partner in ("He", "H2", "p", "e"):
        np.testing.assert_array_equal(stored.rates[partner], builtin.rates[partner])
    np.testing.assert_array_equal(stored.h2_line_destruction, builtin.h2_line_destruction)
    assert stored.dust_cross_section == builtin.dust_cross_section


def test_an_edited_module_rebuilds_only_what_imports_it(built, root, tmp_path):
    folder, checkout = built.copy(tmp_path), tmp_path / "checkout"
    for name in ("atomic", "cloudmodel", "lyafeedback", "config", "data", "profiles", "workflow"):
        shutil.copytree(root / name, checkout / name, copy_function=shutil.copy)  # as reinstalled
    shutil.copy(root / "Snakefile", checkout)
    there = {"cwd": checkout, "env": os.environ | {"PYTHONPATH": str(checkout)}}
    assert "Nothing to be done" in folder.run(LIMITS, "-n", **there)

    with (checkout / "cloudmodel/physics/destruction.py").open("a") as module:
        module.write("A_TWO_PHOTON = 8.0\n")
    assert planned_rules(folder, **there) == {"cluster_limits"}
    with (checkout / "atomic/seaton.py").open("a") as module:
        module.write("CHANNELS.popitem()\n")
    assert planned_rules(folder, **there) == {"rate", "rates", "cluster_limits"}


def test_without_snakemakes_records_nothing_is_taken_for_fresh(built, tmp_path):
    folder = built.copy(tmp_path)
    shutil.rmtree(folder.path / ".snakemake")
    assert planned_rules(folder) >= {"rate", "dust", "raman", "h2_lines", "cluster_limits"}


def test_a_killed_run_resumes_and_gives_identical_tables(built, folder):
    set_up(folder, 1e-15)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(folder.command(LIMITS), start_new_session=True, **quiet) as run:
        while not any(folder.path.glob("results/atomic/**/[!.]*.ecsv")):
            assert run.poll() is None
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGSTOP)
        second = folder.run(LIMITS, fails=True)
        os.killpg(run.pid, signal.SIGKILL)
    assert "another run is at work" in second
    assert not (folder.path / LIMITS).exists()

    folder.run(LIMITS)
    assert folder.dates().keys() == built.dates().keys()
    for name in built.dates():
        ours, theirs = (f.path / "results" / name for f in (folder, built))
        assert ours.read_bytes() == theirs.read_bytes(), name

"""`lyafeedback run` as a user meets it: what it prints, and where it works."""

import fcntl
import math
import os

import pytest

RAMAN = "results/atomic/raman.ecsv"


def test_layered_files_beside_a_users_own_modules(folder):
    for name in "atomic", "cloudmodel":
        (folder.path / f"{name}.py").write_text("raise SystemExit('my own module')")
    (folder.path / "flat.dat").write_text("1e-3 1e-15\n100 1e-15\n")
    swap = "cross_sections: {H: {file: flat.dat, energy_unit: eV, area_unit: %s}}"
    (folder.path / "a.yaml").write_text(swap % "m2, scale: 3, source: Another's paper")
    (folder.path / "b.yaml").write_text(swap % "cm2")
    target = "results/atomic/rates/H.ecsv"
    printed = folder.run("--configfile", "a.yaml", "b.yaml", "--", target, cwd=folder.path)

    table = folder.table("atomic/rates/H.ecsv")
    mean_speed = math.sqrt(8 * 1.380649e-16 * 100 / (math.pi * 1.6735e-24 / 2))
    assert table["rate"][400] / 1e-15 == pytest.approx(mean_speed, rel=1e-4)
    assert table.meta["sources"] == ["flat.dat"]
    lines = printed.splitlines()
    assert len(lines) < 8
    assert sum("Read flat.dat" in line for line in lines) == 1
    assert "of the H rate at 1–" in lines[-2]
    assert lines[-1] == f"Done. The results are in {folder.path / 'results'}"
    (log,) = folder.path.glob(".snakemake/log/*")
    assert "rule rate:" in log.read_text()


def test_a_failed_job_shows_its_one_message(folder):
    (folder.path / "raman.csv").write_text("wavelength [nm],cross_section [cm2]\n130,1\n140,1\n")
    folder.configure(raman={"file": "raman.csv"})
    *progress, error = folder.run(RAMAN, fails=True).splitlines()
    assert error.startswith("Error: raman.csv: the wavelengths run from 1300")
    assert progress == ["Running"]


@pytest.mark.slow
def test_it_runs_without_a_home_that_can_be_written(folder, tmp_path):
    (tmp_path / "home").touch()  # unlike a permission, this stops root too
    variables = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPL"))}
    variables["HOME"] = str(tmp_path / "home")
    printed = folder.run("results/figures/dust.png", env=variables)
    assert all(line.startswith(("Running", "Done")) for line in printed.splitlines())


@pytest.mark.slow
def test_an_unknown_target_is_named(folder):
    printed = folder.run("figure", fails=True)
    assert "No rule to produce figure" in printed
    assert len(printed.splitlines()) < 4


@pytest.mark.slow
def test_snakemakes_own_output_comes_by_a_flag(folder):
    assert "rule raman:" in folder.run(RAMAN, "--snakemake-output")
    assert folder.run(RAMAN).startswith("Up to date.")


@pytest.mark.parametrize(
    ("option", "refused"),
    [
        ("--delete-all-output", True),
        pytest.param("--no-hooks", True, marks=pytest.mark.slow),
        pytest.param("--dry-run", False, marks=pytest.mark.slow),
        pytest.param("--summary", False, marks=pytest.mark.slow),
    ],
)
def test_the_lock_stops_all_that_writes(folder, option, refused):
    (folder.path / ".snakemake").mkdir()
    with (folder.path / ".snakemake/lyafeedback.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        printed = folder.run(RAMAN, option, fails=refused)
    assert ("another run is at work" in printed) == refused
    assert (RAMAN in printed) != refused

"""The target `close_coupling`, from end to end with small settings."""

import subprocess
import sys

import numpy as np
import pytest
import yaml
from astropy.table import Table

from atomic.close_coupling import cross_sections
from atomic.structure.storage import load_curves

SMALL = {
    "basis": {"s": [0.008, 3, 8], "p": [0.01, 3, 4], "d": [0.02, 3, 1]},
    "separations": {"from": 0.8, "to": 28, "points": 28},
    "step": 0.02,
    "energies": {"from": 0.3, "to": 1, "points": 3},
    "job": {"separations": 15, "energies": 2},
}


def run(root, folder, settings, *options):
    (folder / "config.yaml").write_text(yaml.safe_dump({"close_coupling": settings}))
    command = [sys.executable, "-m", "snakemake", "close_coupling", "--cores", "1", *options]
    command += ["--snakefile", root / "Snakefile", "--directory", folder]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.slow
def test_the_target_runs_and_reruns_only_what_changed(root, tmp_path):
    pytest.importorskip("pyscf")
    status, output = run(root, tmp_path, SMALL)
    assert status == 0, output
    table = Table.read(tmp_path / "results/close_coupling/H_close_coupling.ecsv")
    assert [column.unit for column in table.itercols()] == ["eV", "cm2"]
    assert table.meta["settings"]["basis"] == SMALL["basis"]
    assert str(tmp_path) not in str(table.meta)

    curves = load_curves(tmp_path / "results/close_coupling/curves.npz")
    energies = np.geomspace(0.3, 1, 3)
    direct = sum(cross_sections(curves, energies, step=0.02).values())
    assert list(table["cross_section"]) == pytest.approx(direct, rel=1e-6, abs=0)
    shipped = Table.read(root / "data/cross_sections/H_close_coupling.ecsv")
    converged = np.interp(energies, shipped["energy"], shipped["cross_section"])
    assert direct == pytest.approx(converged, rel=0.15, abs=0)

    _, plan = run(root, tmp_path, SMALL | {"step": 0.01}, "--dry-run")
    assert "rule close_coupling_energies" in plan
    assert "rule close_coupling_states" not in plan
    _, plan = run(root, tmp_path, SMALL | {"basis": {"d": [0.03, 3, 1]}}, "--dry-run")
    assert "rule close_coupling_states" in plan

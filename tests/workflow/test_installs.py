"""Installed away from the checkout, with only its declared dependencies, the tool does it all."""

import os
import re
import subprocess
import sys
import venv

import pytest
from astropy.table import Table

pytestmark = pytest.mark.slow


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(requirement, root, folder):
    """Install into a new environment, and return the variables that put it first on the path."""
    venv.create(folder, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin/python"]
    call(*pip, "install", "--quiet", "--constraint", root / "requirements.lock", requirement)
    return os.environ | {"PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}


def check_results(results):
    assert len(Table.read(results / "clusters/limits.ecsv")) >= 15
    for table in results.glob("figures/*.ecsv"):
        assert table.with_suffix(".png").stat().st_size > 10_000
        assert table.with_suffix(".pdf").stat().st_size > 5_000
    assert "Stellar surface density" in (results / "report.html").read_text()


def test_from_a_git_url_in_an_empty_folder(root, tmp_path):
    variables = installed(f"git+{root.as_uri()}", root, tmp_path / "my environment")
    work = tmp_path / "empty folder"
    work.mkdir()
    call("lyafeedback", "run", cwd=work, env=variables)
    check_results(work / "results")


def test_from_a_wheel_the_walk_through_runs_as_written(root, tmp_path):
    pip = [sys.executable, "-m", "pip"]
    call(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, root)
    (wheel,) = tmp_path.glob("*.whl")
    variables = installed(wheel, root, tmp_path / "my environment")
    work = tmp_path / "empty folder"
    work.mkdir()

    page = (root / "docs/own-data.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    printed = call("bash", "-euo", "pipefail", "-c", script, cwd=work, env=variables)

    check_results(work / "results")
    shown = "".join(re.findall(r"```text\n(.*?)```", page, re.DOTALL)).splitlines()
    assert shown
    assert set(shown) <= set(printed.splitlines())

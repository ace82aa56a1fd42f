"""Installed away from the checkout, with only its declared dependencies, the tool does it all."""

import os
import re
import subprocess
import sys
import tomllib
import venv
from zipfile import ZipFile

import pytest
from astropy.table import Table

pytestmark = pytest.mark.slow


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def variables_for(folder):
    """Return the variables that put an environment first on the path, and the checkout nowhere."""
    ours = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    variables = {name: value for name, value in os.environ.items() if name not in ours}
    return variables | {"PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}


def install(folder, *arguments):
    if not folder.exists():
        venv.create(folder, symlinks=True)
    uv = [sys.executable, "-m", "uv", "pip", "install", "--python", folder / "bin/python"]
    call(*uv, "--quiet", *arguments)


def check_results(results):
    assert len(Table.read(results / "clusters/limits.ecsv")) >= 15
    for table in results.glob("figures/*.ecsv"):
        assert table.with_suffix(".png").stat().st_size > 10_000
        assert table.with_suffix(".pdf").stat().st_size > 5_000
        assert Table.read(table, encoding="utf-8").meta["assumes"], table.name
    assert "<i>M</i><sub>F</sub> is" in (results / "report.html").read_text(encoding="utf-8")


def test_from_a_git_url_with_the_lowest_versions_that_we_declare(root, tmp_path):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    environment, work = tmp_path / "my environment", tmp_path / "empty folder"
    work.mkdir()
    lowest = ["--resolution", "lowest-direct", *project["dependencies"]]
    install(environment, *lowest, f"lyafeedback @ git+{root.as_uri()}")
    printed = call("lyafeedback", "run", cwd=work, env=variables_for(environment))
    check_results(work / "results")
    assert len(printed.splitlines()) < 60
    assert printed.endswith("The report is results/report.html\n")

    # The Slurm extra brings a later NumPy, with which our lowest astropy has to work too.
    install(environment, *lowest, *project["optional-dependencies"]["slurm"])
    target = "results/figures/dust.png"
    call("lyafeedback", "run", target, "--forceall", cwd=work, env=variables_for(environment))


def test_from_a_wheel_the_walk_through_runs_as_written(root, tmp_path):
    pip = [sys.executable, "-m", "pip"]
    call(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, root)
    (wheel,) = tmp_path.glob("*.whl")
    packages = ("atomic", "cloudmodel", "lyafeedback")
    assert {f"{name}/py.typed" for name in packages} <= set(ZipFile(wheel).namelist())
    install(tmp_path / "my environment", "--constraint", root / "requirements.lock", wheel)
    variables = variables_for(tmp_path / "my environment")
    work = tmp_path / "empty folder"
    work.mkdir()

    page = (root / "docs/own-data.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    printed = call("bash", "-euo", "pipefail", "-c", script, cwd=work, env=variables)

    check_results(work / "results")
    shown = "".join(re.findall(r"```text\n(.*?)```", page, re.DOTALL)).splitlines()
    assert shown
    assert set(shown) <= set(printed.splitlines())

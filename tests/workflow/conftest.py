import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from astropy.table import Table


class Folder:
    """A working folder, with a space in its path, in which the workflow runs as a user runs it."""

    def __init__(self, path):
        self.path = path
        self.path.mkdir(exist_ok=True)

    def command(self, *arguments):
        return [sys.executable, "-m", "lyafeedback", "run", "--directory", self.path, *arguments]

    def run(self, *arguments, fails=False, **options):
        done = subprocess.run(self.command(*arguments), capture_output=True, text=True, **options)
        assert bool(done.returncode) == fails, done.stderr
        return done.stdout + done.stderr

    def configure(self, **config):
        (self.path / "config.yaml").write_text(yaml.safe_dump(config))

    def table(self, name):
        return Table.read(self.path / "results" / name, encoding="utf-8")

    def dates(self):
        results = self.path / "results"
        return {
            p.relative_to(results).as_posix(): p.stat().st_mtime_ns for p in results.rglob("*.ecsv")
        }

    def copy(self, parent):
        return Folder(Path(shutil.copytree(self.path, parent / "my copy")))


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "my run")


@pytest.fixture(scope="module")
def module_folder(tmp_path_factory):
    return Folder(tmp_path_factory.mktemp("module") / "my run")

"""Make Snakemake's HTML report from inside the workflow."""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from atomic.plumbing.resources import resource
from lyafeedback.jobs.files import atomic_path


def write_report(config: Mapping[str, Any], path: str) -> None:
    """Report on the finished figures. Snakemake does that only as a run of its own."""
    with TemporaryDirectory() as folder, atomic_path(path) as scratch:
        config_file = Path(folder) / "config.json"
        config_file.write_text(json.dumps(config))
        command = [sys.executable, "-m", "snakemake", "figures", "--nolock"]
        command += ["--snakefile", str(resource("Snakefile")), "--configfile", str(config_file)]
        finished = subprocess.run(
            [*command, "--report", str(scratch)], capture_output=True, text=True, check=False
        )
        if finished.returncode:
            raise RuntimeError(f"Snakemake could not make the report:\n{finished.stderr}")

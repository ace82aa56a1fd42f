"""Let Snakemake start its jobs from a Python whose path has spaces."""

import shlex
import sys
from pathlib import Path

from lyafeedback.jobs.files import atomic_path


def make_shell_safe(launcher: Path) -> None:
    """Point ``sys.executable`` at a launcher with a plain, relative path, if it needs quotes.

    Snakemake puts ``sys.executable`` into its shell commands without any.
    """
    quoted = shlex.quote(sys.executable)
    if quoted != sys.executable:
        with atomic_path(launcher) as scratch:
            scratch.write_text(f'#!/bin/sh\nexec {quoted} "$@"\n', encoding="utf-8")
            scratch.chmod(0o755)
        sys.executable = str(launcher)

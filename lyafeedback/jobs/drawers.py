"""Processes that stay alive to draw one figure after another.

Each figure is a job of its own, so that it can be redrawn without recomputing its table. Starting
Python and matplotlib anew for each would take as long as the drawing does.
"""

import atexit
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from queue import Empty, SimpleQueue
from typing import Any

from atomic.plumbing.resources import resource
from lyafeedback.jobs.variables import import_variables

SCRIPT = "draw.py"
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Drawers:
    """Starts a process whenever all are busy, so there are never more of them than cores."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[subprocess.Popen[str]] = SimpleQueue()

    def draw(self, order: Mapping[str, Any]) -> bool:
        """Have workflow/scripts/draw.py carry out the order, and return whether it succeeded."""
        try:
            process = self._idle.get_nowait()
        except Empty:
            process = _started()
        assert process.stdin and process.stdout
        print(json.dumps(order), file=process.stdin, flush=True)
        if succeeded := bool(process.stdout.readline()):  # a process that fails ends instead
            self._idle.put(process)
        return succeeded


def _started() -> "subprocess.Popen[str]":
    process = subprocess.Popen(
        [sys.executable, resource(f"workflow/scripts/{SCRIPT}")],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | import_variables() | _ONE_THREAD,
    )
    # It ends when its input is closed, which also happens if this process is killed.
    atexit.register(process.communicate)
    return process

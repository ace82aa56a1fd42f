"""Processes that stay alive to run one workflow script after another.

Each study has two short jobs, so that its figure can be redrawn without recomputing its table.
Starting Python, astropy and matplotlib anew for each would take longer than the jobs themselves.
"""

import atexit
import gc
import os
import pickle
import runpy
import signal
import subprocess
import sys
from collections import defaultdict
from types import SimpleNamespace
from typing import Any

from atomic.plumbing.resources import resource
from lyafeedback.jobs.variables import import_variables

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Workers:
    """Starts a process only when all are busy, so there are no more of them than running jobs."""

    def __init__(self) -> None:
        # By their number of threads, which cannot change once a library has started them.
        self._idle: dict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)

    def run(self, script: str, **job: Any) -> bool:
        """Run a file of workflow/scripts as Snakemake would, and return whether it succeeded.

        The script finds the keyword arguments as the attributes of its ``snakemake``.
        """
        idle = self._idle[job["threads"]]
        try:
            process = idle.pop()
        except IndexError:
            process = _started(job["threads"])
        assert process.stdin and process.stdout
        pickle.dump((script, job), process.stdin)
        process.stdin.flush()
        if succeeded := bool(process.stdout.readline()):  # a script that fails ends its process
            idle.append(process)
        return succeeded


def _started(threads: int) -> "subprocess.Popen[bytes]":
    process = subprocess.Popen(
        [sys.executable, "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | import_variables() | dict.fromkeys(_THREAD_LIMITS, str(threads)),
    )
    # It ends when its input is closed, which also happens if this process is killed.
    atexit.register(process.communicate)
    return process


def _serve() -> None:
    """Run each script that arrives on standard input, and answer with a line."""
    # Ctrl-C is for the run as a whole to report, so this process ends without a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # What a script or a library prints must not be taken for an answer.
    answers = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        script, job = pickle.load(sys.stdin.buffer)
        gc.unfreeze()  # a job freezes its objects as it ends, but here they have to be freed
        path = resource(f"workflow/scripts/{script}")
        runpy.run_path(str(path), {"snakemake": SimpleNamespace(**job)})
        os.write(answers, b"done\n")


if __name__ == "__main__":
    _serve()

"""Draw the figure that each line of the input orders. lyafeedback/jobs/drawers.py starts this."""

import gc
import json
import os
import signal
import sys
from pathlib import Path
from pkgutil import resolve_name
from types import SimpleNamespace

from lyafeedback.jobs.job import running
from lyafeedback.plotting.appearance import FORMATS, Appearance, drawn_with
from lyafeedback.plotting.style import render

# Ctrl-C is for the run as a whole to report, so this process ends without a traceback.
signal.signal(signal.SIGINT, signal.SIG_DFL)
answers, sys.stdout = sys.stdout, sys.stderr

for line in sys.stdin:
    order = SimpleNamespace(**json.loads(line), threads=1)
    order.params = SimpleNamespace(recipe=order.recipe)
    with running(order) as job, drawn_with(Appearance(**job.settings["appearance"])):
        # A file in a format that is no longer asked for would keep showing the old results.
        for ending in FORMATS:
            Path(order.output[0]).with_suffix(f".{ending}").unlink(missing_ok=True)
        render(resolve_name(job.settings["function"]), job.read(order.input[0]), order.output)
    gc.unfreeze()  # `running` expects the process to end, but this one must free its figures
    print("drawn", file=answers, flush=True)

os._exit(0)  # all files are closed, and tidying up would keep the run waiting

"""What every workflow script needs: its settings, a log, and tables that record their origin."""

import gc
import json
import logging
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from astropy.table import Table

from atomic.errors import InputError
from atomic.plumbing.fingerprint import file_digest
from atomic.plumbing.resources import resource
from atomic.stored import read_stored
from lyafeedback.jobs.headers import OWN_TABLE, stored_meta
from lyafeedback.jobs.messages import plain_warnings
from lyafeedback.jobs.progress import WATCHED
from lyafeedback.jobs.provenance import stamp
from lyafeedback.jobs.writing import write_table


class Job:
    """One run of a rule whose params hold a ``recipe``."""

    def __init__(self, snakemake: Any) -> None:
        self._recipe = json.loads(snakemake.params.recipe)
        self._inputs = [path for path in snakemake.input if not path.startswith(".snakemake")]
        self._log = Path(snakemake.log[0])
        self._log.write_text("")
        self._warnings: list[str] = []
        self._tables: dict[str, Table] = {}
        self.settings: dict[str, Any] = self._recipe["settings"]

    def read(self, path: str) -> Table:
        """Read a table that another job wrote."""
        if path not in self._tables:
            self._tables[path] = read_stored(path)
        return self._tables[path]

    def write(self, table: Table, path: str) -> None:
        """Write a table with its provenance."""
        inputs = self._recipe["files"] | {name: file_digest(name) for name in self._inputs}
        upstream = (name for name in self._inputs if OWN_TABLE.fullmatch(name))
        sources = [source for name in upstream for source in stored_meta(name)["sources"]]
        stamp(table, self.settings, inputs, sources).meta["code"] = self._recipe["code"]
        if self._warnings:
            table.meta["warnings"] = list(self._warnings)
        write_table(table, path)

    def say(self, text: str) -> None:
        """Print a line, and keep it in the log."""
        print(text, file=sys.stderr)
        self._keep(text)

    def report(self, text: str) -> None:
        """Like ``say``, for what `lyafeedback run` takes from the log and shows by itself."""
        (self._keep if WATCHED in os.environ else self.say)(text)

    def tell_of_reading(self, account: str) -> None:
        """Say how a user's file was read. How we read our own is only worth a line in the log."""
        shipped = (
            Path(name).name
            for name, digest in self._recipe["files"].items()
            if name.startswith("data/") and resource(name).is_file()
            if file_digest(resource(name)) == digest
        )
        ours = any(account.startswith(f"Read {name}:") for name in shipped)
        (self._keep if ours else self.say)(account)

    def _keep(self, text: str) -> None:
        with self._log.open("a", encoding="utf-8") as log:
            print(text, file=log)

    def warn(self, text: str) -> None:
        """Print a warning, and keep it in the log and in the tables."""
        self._warnings.append(text)
        self.report(f"Warning: {text} [{self._log}]")


class _Saying(logging.Handler):
    def __init__(self, job: Job) -> None:
        super().__init__(logging.WARNING)
        self._job = job

    def emit(self, record: logging.LogRecord) -> None:
        self._job.say(record.getMessage())


def _limit_threads(granted: int) -> None:
    """Keep our kernels within the job's threads. Snakemake does that only for OpenMP and BLAS."""
    allowed = int(os.environ.get("NUMBA_NUM_THREADS") or granted)
    os.environ["NUMBA_NUM_THREADS"] = str(min(granted, allowed))
    if numba := sys.modules.get("numba"):  # it is slow to import, and many jobs never need it
        numba.config.reload_config()


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Run a script's body. Bad input ends it with one message, and a bug with its traceback."""
    # A job is short, and the garbage collector's passes over its imports would take a sixth of it.
    gc.set_threshold(100_000)
    _limit_threads(snakemake.threads)
    job = Job(snakemake)
    logger, handler = logging.getLogger("lyafeedback"), _Saying(job)
    logger.addHandler(handler)
    try:
        with plain_warnings(job.warn, job.tell_of_reading):
            yield job
    except InputError as error:
        job.report(f"Error: {error}")
        sys.exit(1)
    except Exception:
        job.report(traceback.format_exc())
        sys.exit(1)
    finally:
        logger.removeHandler(handler)
    gc.freeze()  # this saves the garbage collector's last pass, as the process exits

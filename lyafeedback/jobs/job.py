"""What every workflow script needs: its settings, a log, and tables that record their origin."""

import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from astropy.table import Table

from atomic.errors import InputError
from atomic.plumbing.fingerprint import file_digest
from atomic.stored import read_stored
from lyafeedback.jobs.messages import plain_warnings
from lyafeedback.jobs.provenance import stamp
from lyafeedback.jobs.writing import write_table

_OWN_TABLE = re.compile(r"results/.*\.ecsv")


class Job:
    """One run of a rule whose params hold a ``recipe``."""

    def __init__(self, snakemake: Any) -> None:
        self._recipe = snakemake.params.recipe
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
        upstream = (name for name in self._inputs if _OWN_TABLE.fullmatch(name))
        sources = [source for name in upstream for source in self.read(name).meta["sources"]]
        stamp(table, self.settings, inputs, sources).meta["code"] = self._recipe["code"]
        if self._warnings:
            table.meta["warnings"] = list(self._warnings)
        write_table(table, path)

    def say(self, text: str) -> None:
        """Print a line, and keep it in the log."""
        print(text, file=sys.stderr)
        with self._log.open("a", encoding="utf-8") as log:
            print(text, file=log)

    def warn(self, text: str) -> None:
        """Print a warning, and keep it in the log and in the tables."""
        self._warnings.append(text)
        self.say(f"Warning: {text} [{self._log}]")


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Run a script's body. Bad input ends it with one message, and a bug with its traceback."""
    job = Job(snakemake)
    try:
        with plain_warnings(job.warn):
            yield job
    except InputError as error:
        job.say(f"Error: {error}")
        sys.exit(1)
    except Exception:
        job.say(traceback.format_exc())
        sys.exit(1)

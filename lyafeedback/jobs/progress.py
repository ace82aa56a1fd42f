"""Show a run as one line of progress, in place of Snakemake's account of each job."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from threading import Event
from types import ModuleType
from typing import TextIO

from lyafeedback.jobs.variables import variables_set

# Set for the jobs, which then leave their warnings and errors in their logs, for us to show.
WATCHED = "LYAFEEDBACK_WATCHED"
# The name under which Snakemake knows our logger plugin.
LOGGER = "lyafeedback"
_CLEAR_LINE = "\r\x1b[K"
# Without a terminal, a line is printed this many times in a run.
_STAGES = 5


class Progress:
    """Follows Snakemake's log, and shows how far the run is and why a job failed."""

    def __init__(self, stream: TextIO, from_jobs: TextIO, interrupted: Event) -> None:
        self._stream, self._from_jobs, self._interrupted = stream, from_jobs, interrupted
        self._stage = -1
        self._said: set[str] = set()
        self.started = False  # whether there was anything to run
        self.explained = False  # whether a failed job has given its reason
        self.logs: list[Path] = []
        self.problems: list[str] = []
        self.account: list[str] = []  # what Snakemake would have printed before the first job

    def hear(self, record: logging.LogRecord) -> None:
        """Take note of one of Snakemake's events."""
        event, fields = getattr(getattr(record, "event", None), "value", None), vars(record)
        if self._interrupted.is_set():  # Ctrl-C makes the jobs fail, which needs no explaining
            return
        self.pass_on()
        if event == "job_info":
            if not self.started:
                self._show(0, None)
            self.started = True
            self.logs += [Path(name).absolute() for name in fields["log"]]
        elif event == "progress":
            self._show(fields["done"], fields["total"])
        elif event == "job_error":
            logs = [Path(name) for name in fields["log"]]
            self._explain(fields["rule_name"], logs, fields.get("rule_msg"))
        elif record.levelno >= logging.ERROR:
            self.problems.append(record.getMessage())

    def pass_on(self) -> None:
        """Print what the jobs have written to standard error, unless Ctrl-C has stopped them."""
        if (text := self._from_jobs.read()) and not self._interrupted.is_set():
            self._print(text.rstrip("\n"))

    def _say(self, text: str) -> None:
        """Print a text once, over the line of progress."""
        if text not in self._said:
            self._said.add(text)
            self._print(text)

    def _print(self, text: str) -> None:
        print(_CLEAR_LINE * self._stream.isatty() + text, file=self._stream, flush=True)

    def _show(self, done: int, total: int | None) -> None:
        text = f"Running: {done} of {total} jobs are done" if total else "Running"
        stage = _STAGES * done // (total or 1)
        if self._stream.isatty():
            print(_CLEAR_LINE + text, end="", file=self._stream, flush=True)
        elif stage > self._stage:
            self._stage = stage
            self._say(text)

    def _explain(self, rule: str, logs: list[Path], reason: str | None) -> None:
        """Show the job's own error, or else the executor's reason, such as Slurm's TIMEOUT."""
        lines = log_lines(logs[:1])
        starts = [i for i, line in enumerate(lines) if line.startswith(("Error: ", "Traceback"))]
        if starts:
            self.explained = True
            self._say("\n".join(lines[starts[0] :]))
        elif reason:
            where = f" Its logs are {', '.join(map(str, logs))}" if logs else ""
            self._say(f"Error: a job of the rule {rule} failed. {reason.strip()}{where}")
        else:
            self._say(f"Error: a job of the rule {rule} ended without a message")


def log_lines(logs: list[Path]) -> list[str]:
    """Return the lines of those logs that exist."""
    texts = (log.read_text(encoding="utf-8", errors="replace") for log in logs if log.is_file())
    return [line for text in texts for line in text.splitlines()]


@contextmanager
def watching(interrupted: Event) -> Iterator[Progress]:
    """Yield the listener of a run that has the logger ``LOGGER``. Its log file still gets all."""
    with _standard_error_held() as (stream, from_jobs), variables_set({WATCHED: "1"}):
        progress = Progress(stream, from_jobs, interrupted)
        _register_plugin(progress)
        try:
            yield progress
        finally:
            progress.pass_on()
            print(_CLEAR_LINE * stream.isatty(), end="", file=stream, flush=True)


@contextmanager
def _standard_error_held() -> Iterator[tuple[TextIO, TextIO]]:
    """Send standard error, which the jobs inherit, to a file. Yield the real stream, and that file.

    Ctrl-C reaches every job, and each would otherwise print a traceback to the terminal.
    """
    sys.stderr.flush()
    with (
        os.fdopen(os.dup(2), "w", encoding=sys.stderr.encoding, errors="backslashreplace") as real,
        NamedTemporaryFile("a") as held,
        Path(held.name).open(encoding="utf-8", errors="replace") as written,
    ):
        os.dup2(held.fileno(), 2)
        try:
            yield real, written
        finally:
            sys.stderr.flush()
            os.dup2(real.fileno(), 2)


def _register_plugin(progress: Progress) -> None:
    from snakemake_interface_logger_plugins.base import LogHandlerBase
    from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

    class LogHandler(LogHandlerBase):
        writes_to_stream = True  # so Snakemake prints nothing itself
        writes_to_file = has_filter = has_formatter = needs_rulegraph = False

        def __post_init__(self) -> None:
            logging.Handler.__init__(self)  # which early versions of the base class leave out

        def emit(self, record: logging.LogRecord) -> None:
            if not progress.started:
                progress.account.append(self.format(record))
            progress.hear(record)

    # Snakemake finds only plugins that are packages of their own, so this one is handed to it.
    registry = LoggerPluginRegistry()
    plugin = ModuleType(registry.module_prefix + LOGGER)
    vars(plugin)["LogHandler"] = LogHandler
    registry.register_plugin(plugin.__name__, plugin)

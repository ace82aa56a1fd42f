"""Show a run as one line of progress, in place of Snakemake's account of each job."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import TextIO

from lyafeedback.jobs.variables import variables_set

# Set for the jobs, which then leave their warnings and errors in their logs, for us to show.
WATCHED = "LYAFEEDBACK_WATCHED"
CLEAR_LINE = "\r\x1b[K"
# Without a terminal, a line is printed this many times in a run.
_STAGES = 5


class Progress(logging.Filter):
    """Listens to Snakemake's log, and shows how far the run is and why a job failed."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream
        self._stage = -1
        self._said: set[str] = set()
        self.started = False  # whether there was anything to run
        self.explained = False  # whether a failed job has given its reason
        self.logs: list[Path] = []
        self.problems: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        event = getattr(getattr(record, "event", None), "value", None)
        fields = vars(record)
        if event == "job_info":
            if not self.started:
                self._show(0, None)
            self.started = True
            self.logs += [Path(name).absolute() for name in fields["log"]]
        elif event == "progress":
            self._show(fields["done"], fields["total"])
        elif event == "job_error":
            self._explain(fields["rule_name"], [Path(name) for name in fields["log"]])
        elif record.levelno >= logging.ERROR:
            self.problems.append(record.getMessage())
        return True

    def say(self, text: str) -> None:
        """Print a text once, over the line of progress."""
        if text not in self._said:
            self._said.add(text)
            print(CLEAR_LINE * self._stream.isatty() + text, file=self._stream, flush=True)

    def _show(self, done: int, total: int | None) -> None:
        text = f"Running: {done} of {total} jobs are done" if total else "Running"
        stage = _STAGES * done // (total or 1)
        if self._stream.isatty():
            print(CLEAR_LINE + text, end="", file=self._stream, flush=True)
        elif stage > self._stage:
            self._stage = stage
            self.say(text)

    def _explain(self, rule: str, logs: list[Path]) -> None:
        lines = log_lines(logs[:1])
        starts = [i for i, line in enumerate(lines) if line.startswith(("Error: ", "Traceback"))]
        if starts:
            self.explained = True
            self.say("\n".join(lines[starts[0] :]))
        else:
            self.say(f"Error: a job of the rule {rule} ended without a message")


def log_lines(logs: list[Path]) -> list[str]:
    """Return the lines of those logs that exist."""
    texts = (log.read_text(encoding="utf-8", errors="replace") for log in logs if log.is_file())
    return [line for text in texts for line in text.splitlines()]


@contextmanager
def watching() -> Iterator[tuple[Progress, io.StringIO]]:
    """Yield the listener, and what Snakemake would have printed. Its log file still gets all."""
    from snakemake.logging import logger

    progress = Progress(sys.stderr)
    logger.addFilter(progress)
    try:
        with variables_set({WATCHED: "1"}), redirect_stderr(io.StringIO()) as held:
            yield progress, held
    finally:
        logger.removeFilter(progress)
        if sys.stderr.isatty():
            print(CLEAR_LINE, end="", file=sys.stderr)

"""Run Snakemake in this process, and say how it went."""

import io
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from threading import Event, current_thread, main_thread
from typing import Any

from lyafeedback.jobs.arguments import parsed
from lyafeedback.jobs.progress import LOGGER, Progress, log_lines, watching
from lyafeedback.jobs.variables import cache_variables, import_variables, variables_set

REPORT, SUMMARY = "results/report.html", "results/summary.txt"
_WHOLE = {"all", REPORT, SUMMARY}


def run_workflow(arguments: Sequence[str], *, own_output: bool = False) -> bool:
    """Return whether the run succeeded, or raise KeyboardInterrupt after Ctrl-C.

    ``own_output`` shows Snakemake's account of the run.
    """
    try:
        with redirect_stderr(io.StringIO()) as held:
            options, parser = parsed(arguments)
    except SystemExit:  # argparse prints a hundred lines of usage, and the error in the last
        sys.stderr.writelines(held.getvalue().splitlines(keepends=True)[-1:])
        raise
    folder = Path(options.directory or ".")
    with variables_set(import_variables() | cache_variables(folder)), _ctrl_c() as interrupted:
        return _run(options, parser, folder, own_output, interrupted)


@contextmanager
def _ctrl_c() -> Iterator[Event]:
    """Yield whether Ctrl-C was pressed. Snakemake makes a plain failure of it, so raise it anew."""
    pressed = Event()

    def press(*_: Any) -> None:
        pressed.set()
        raise KeyboardInterrupt

    is_ours = current_thread() is main_thread()
    if is_ours := is_ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, press)
    try:
        yield pressed
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt


def _run(
    options: Namespace, parser: ArgumentParser, folder: Path, own_output: bool, interrupted: Event
) -> bool:
    from snakemake.cli import args_to_api

    asked = options.dryrun or options.verbose or options.printshellcmds or options.touch
    if own_output or asked or options.quiet is not None or options.logger:
        return bool(args_to_api(options, parser))

    options.logger = [LOGGER]
    with watching(interrupted) as progress:
        succeeded = bool(args_to_api(options, parser))
    if not interrupted.is_set():
        for line in _last_words(progress, succeeded, options, folder):
            print(line, file=sys.stderr)
    return succeeded


def _last_words(progress: Progress, succeeded: bool, options: Namespace, folder: Path) -> list[str]:
    fresh = succeeded and any("Nothing to be done" in line for line in progress.account)
    if not (progress.started or fresh):  # a list, a graph, or a refusal before the first job
        return progress.problems if progress.problems and not succeeded else progress.account
    if not succeeded:
        stopped = f"The run stopped. Snakemake's log is in {folder / '.snakemake/log'}."
        return [] if progress.explained else [*dict.fromkeys(progress.problems), stopped]
    if (_WHOLE & set(options.targets) or not options.targets) and _is_whole(options):
        return [(folder / SUMMARY).read_text(encoding="utf-8"), f"The report is {folder / REPORT}"]
    warnings = (line for line in log_lines(progress.logs) if line.startswith("Warning: "))
    done = f"{'Up to date' if fresh else 'Done'}. The results are in {folder / 'results'}"
    return [*dict.fromkeys(warnings), done]


def _is_whole(options: Namespace) -> bool:
    """Say whether no option keeps the run from reaching the report."""
    partial = ("until", "omit_from", "allowed_rules", "batch", "immediate_submit")
    return not any(getattr(options, name, None) for name in partial)

"""Run Snakemake in this process, and say how it went."""

import io
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path

from lyafeedback.jobs.arguments import parsed
from lyafeedback.jobs.progress import log_lines, watching
from lyafeedback.jobs.variables import cache_variables, import_variables, variables_set

REPORT, SUMMARY = "results/report.html", "results/summary.txt"
_WHOLE = {"all", REPORT, SUMMARY}


def run_workflow(arguments: Sequence[str], *, own_output: bool = False) -> bool:
    """Return whether the run succeeded. ``own_output`` shows Snakemake's account of it."""
    try:
        with redirect_stderr(io.StringIO()) as held:
            options, parser = parsed(arguments)
    except SystemExit:  # the last line has the error, after a hundred of usage
        sys.stderr.writelines(held.getvalue().splitlines(keepends=True)[-1:])
        raise
    folder = Path(options.directory or ".")
    with variables_set(import_variables() | cache_variables(folder)):
        return _run(options, parser, folder, own_output)


def _run(options: Namespace, parser: ArgumentParser, folder: Path, own_output: bool) -> bool:
    from snakemake.cli import args_to_api

    asked = options.dryrun or options.verbose or options.printshellcmds or options.touch
    if own_output or asked or options.quiet is not None or options.logger:
        return bool(args_to_api(options, parser))

    with watching() as (progress, held):
        succeeded = bool(args_to_api(options, parser))
    fresh = succeeded and "Nothing to be done" in held.getvalue()
    if not (progress.started or fresh):  # a list, a graph, or a refusal before the first job
        shown = progress.problems if progress.problems and not succeeded else [held.getvalue()]
        sys.stderr.write("\n".join(shown).rstrip() + "\n" * any(shown))
    elif not succeeded:
        if not progress.explained:
            progress.say("\n".join(progress.problems))
            progress.say(f"The run stopped. Snakemake's log is in {folder / '.snakemake/log'}.")
    elif (_WHOLE & set(options.targets) or not options.targets) and _is_whole(options):
        progress.say((folder / SUMMARY).read_text(encoding="utf-8"))
        progress.say(f"The report is {folder / REPORT}")
    else:
        for line in log_lines(progress.logs):
            if line.startswith("Warning: "):
                progress.say(line)
        progress.say(
            f"{'Up to date' if fresh else 'Done'}. The results are in {folder / 'results'}"
        )
    return succeeded


def _is_whole(options: Namespace) -> bool:
    """Say whether no option keeps the run from reaching the report."""
    partial = ("until", "omit_from", "allowed_rules", "batch", "immediate_submit")
    return not any(getattr(options, name, None) for name in partial)

"""Run Snakemake in this process, and say how it went."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from tempfile import TemporaryFile

from atomic.plumbing.resources import resource
from lyafeedback.jobs.arguments import parsed
from lyafeedback.jobs.progress import log_lines, watching

REPORT, SUMMARY = "results/report.html", "results/summary.txt"
_WHOLE = {"all", REPORT, SUMMARY}


def run_workflow(arguments: Sequence[str], *, own_output: bool = False) -> bool:
    """Return whether the run succeeded. ``own_output`` shows Snakemake's account of it."""
    # Snakemake starts `python -m snakemake` for some jobs, which would import a user's atomic.py.
    os.environ["PYTHONSAFEPATH"] = "1"
    if (resource("") / "lyafeedback").is_dir():  # a checkout's jobs run its code, installed or not
        paths = [str(resource("")), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    try:
        with redirect_stderr(io.StringIO()) as held:
            options, parser = parsed(arguments)
    except SystemExit:  # the last line has the error, after a hundred of usage
        sys.stderr.writelines(held.getvalue().splitlines(keepends=True)[-1:])
        raise
    from snakemake.cli import args_to_api

    folder = Path(options.directory or ".")
    _keep_caches_writable(folder)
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


def _keep_caches_writable(folder: Path) -> None:
    """Put the caches in the working folder if the home is read-only, as in many containers."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    try:
        usual.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=usual).close()
    except OSError:
        ours = folder.absolute() / ".snakemake/cache"
        os.environ["XDG_CACHE_HOME"] = str(ours)
        os.environ.setdefault("MPLCONFIGDIR", str(ours / "matplotlib"))


def _is_whole(options: object) -> bool:
    """Say whether no option keeps the run from reaching the report."""
    partial = ("until", "omit_from", "allowed_rules", "batch", "immediate_submit")
    return not any(getattr(options, name, None) for name in partial)

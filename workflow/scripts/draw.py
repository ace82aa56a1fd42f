from pathlib import Path
from pkgutil import resolve_name

from lyafeedback.jobs.job import running
from lyafeedback.plotting.appearance import FORMATS, Appearance, drawn_with

with running(snakemake) as job, drawn_with(Appearance(**job.settings["appearance"])):
    from lyafeedback.plotting.style import render  # quicker to import within the job

    # A file in a format that is no longer asked for would keep showing the old results.
    for ending in FORMATS:
        Path(snakemake.output[0]).with_suffix(f".{ending}").unlink(missing_ok=True)
    render(resolve_name(job.settings["function"]), job.read(snakemake.input[0]), snakemake.output)

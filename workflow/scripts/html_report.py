from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running
from lyafeedback.jobs.report import gather, page, summary

with running(snakemake) as job:
    content = gather(job.settings, snakemake.input.figures)
    for path, write in (snakemake.output.report, page), (snakemake.output.summary, summary):
        with atomic_path(path) as scratch:
            scratch.write_text(write(content), encoding="utf-8")

from lyafeedback.figures.style import render
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    render(job.module.draw, job.read(snakemake.input[0]), snakemake.output)

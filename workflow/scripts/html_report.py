from lyafeedback.jobs.job import running
from lyafeedback.jobs.report import write_report

with running(snakemake) as job:
    write_report(job.settings, snakemake.output[0])

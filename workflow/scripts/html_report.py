from lyafeedback.jobs import running
from lyafeedback.report import write_report

with running(snakemake) as job:
    write_report(job.settings, snakemake.output[0])

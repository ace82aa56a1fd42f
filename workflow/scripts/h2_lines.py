from lyafeedback.jobs.job import running
from lyafeedback.studies.h2_lines import h2_lines_table

with running(snakemake) as job:
    table = h2_lines_table(job.settings)
    for path in snakemake.output:
        job.write(table, path)

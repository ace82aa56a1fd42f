from lyafeedback.jobs.job import running
from lyafeedback.swaps.h2_lines import h2_lines_table

with running(snakemake) as job:
    job.write(h2_lines_table(job.settings), snakemake.output[0])

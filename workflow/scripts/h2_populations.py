from lyafeedback.jobs.job import running
from lyafeedback.swaps.h2_populations import populations_table

with running(snakemake) as job:
    job.write(populations_table(job.settings), snakemake.output[0])

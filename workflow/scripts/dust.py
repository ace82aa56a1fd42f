from lyafeedback.jobs.job import running
from lyafeedback.swaps.dust import dust_table

with running(snakemake) as job:
    job.write(dust_table(job.settings), snakemake.output[0])

from lyafeedback.jobs.job import running
from lyafeedback.swaps.raman import raman_table

with running(snakemake) as job:
    job.write(raman_table(job.settings["raman"]), snakemake.output[0])

from atomic.nebrin2025 import CITATION
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    table = job.module.tabulate(job.settings)
    table.meta["source"] = CITATION
    job.write(table, snakemake.output[0])

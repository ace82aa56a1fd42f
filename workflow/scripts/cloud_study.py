from pathlib import Path

from atomic.dataset import load_atomic_data
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    data = load_atomic_data(Path(snakemake.input.rates).parent)
    job.write(job.module.tabulate(job.settings, data), snakemake.output[0])

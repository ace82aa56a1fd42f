from pathlib import Path

from atomic.dataset import load_atomic_data
from lyafeedback.jobs.job import running
from lyafeedback.studies.clusters.limits import limits_table

with running(snakemake) as job:
    data = load_atomic_data(Path(snakemake.input.rates).parent)
    job.write(limits_table(job.settings, data), snakemake.output[0])

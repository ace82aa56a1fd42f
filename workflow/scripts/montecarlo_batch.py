import os
from pathlib import Path

from lyafeedback.jobs.job import running

# numba reads this as it is imported, and would otherwise take every core of the node.
os.environ["NUMBA_NUM_THREADS"] = str(snakemake.threads)

with running(snakemake) as job:
    from lyafeedback.studies.montecarlo.batches import run_batch

    data = Path(snakemake.input.rates).parent if snakemake.input.get("rates") else "default"
    photons = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    job.write(run_batch(job.settings, data, photons, job.say), snakemake.output[0])

from pathlib import Path

from lyafeedback.jobs.job import running

with running(snakemake) as job:
    from lyafeedback.studies.montecarlo.batches import run_batch

    data = Path(snakemake.input.rates).parent if snakemake.input.get("rates") else "default"
    photons = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    job.write(run_batch(job.settings, data, photons, job.say), snakemake.output[0])

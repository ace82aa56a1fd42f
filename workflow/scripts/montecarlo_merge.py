from pathlib import Path

from lyafeedback.jobs.job import running
from lyafeedback.studies.montecarlo.batches import merge_batches

with running(snakemake) as job:
    batches = {name: [] for name in job.settings["cases"]}
    for path in snakemake.input:
        batches[Path(path).parent.name].append(job.read(path))
    for table, path in zip(merge_batches(batches), snakemake.output, strict=True):
        job.write(table, path)

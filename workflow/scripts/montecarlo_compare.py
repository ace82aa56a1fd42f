from pathlib import Path

from lyafeedback.jobs.job import running
from lyafeedback.studies.montecarlo.table import compare

with running(snakemake) as job:
    data = Path(snakemake.input.rates).parent if snakemake.input.get("rates") else "default"
    merged = job.read(snakemake.input.results), job.read(snakemake.input.spectra)
    for table, path in zip(compare(job.settings, data, *merged), snakemake.output, strict=True):
        job.write(table, path)

from lyafeedback.jobs.job import running
from lyafeedback.studies.collisions import collisions_table

with running(snakemake) as job:
    tables = {name: job.read(path) for name, path in snakemake.input.items()}
    job.write(collisions_table(tables.pop("rates"), tables), snakemake.output[0])

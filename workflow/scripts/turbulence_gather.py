from lyafeedback.jobs.job import running
from lyafeedback.studies.turbulence.ensemble import gathered

with running(snakemake) as job:
    job.write(gathered(list(map(job.read, snakemake.input)), job.settings), snakemake.output[0])

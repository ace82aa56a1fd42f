from lyafeedback.jobs.job import running
from lyafeedback.studies.dust import dust_models_table

with running(snakemake) as job:
    job.write(dust_models_table(job.read(snakemake.input[0])), snakemake.output[0])

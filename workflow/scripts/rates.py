from lyafeedback.jobs.job import running
from lyafeedback.swaps.rates import merged_rates

with running(snakemake) as job:
    tables = {partner: job.read(path) for partner, path in snakemake.input.items()}
    job.write(merged_rates(tables), snakemake.output[0])

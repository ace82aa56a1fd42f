from lyafeedback.jobs.job import running
from lyafeedback.swaps.rates import partner_tables

with running(snakemake) as job:
    rates, cross_section = partner_tables(snakemake.wildcards.partner, job.settings)
    job.write(rates, snakemake.output.rate)
    job.write(cross_section, snakemake.output.cross_section)

from lyafeedback.jobs import running

with running(snakemake) as job:
    job.write(job.module.tabulate(job.settings), snakemake.output[0])

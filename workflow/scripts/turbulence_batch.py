from lyafeedback.jobs.job import running

with running(snakemake) as job:
    from lyafeedback.studies.turbulence.ensemble import run_clouds

    first = 3 * int(snakemake.wildcards.batch)
    job.write(run_clouds(range(first, first + 3), job.settings), snakemake.output[0])

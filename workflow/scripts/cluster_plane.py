from lyafeedback.jobs.job import running
from lyafeedback.studies.cluster_plane import plane_table

with running(snakemake) as job:
    job.write(plane_table(job.read(snakemake.input[0]), job.settings), snakemake.output[0])

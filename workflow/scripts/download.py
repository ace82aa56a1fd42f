from lyafeedback.jobs.download import download
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    download(job.settings["url"], snakemake.output[0], snakemake.wildcards.sha256)

from lyafeedback.download import download
from lyafeedback.jobs import running

with running(snakemake) as job:
    download(job.settings["url"], snakemake.output[0], snakemake.wildcards.sha256)

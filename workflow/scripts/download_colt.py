from lyafeedback.jobs.download import download
from lyafeedback.jobs.job import running
from lyafeedback.studies.colt import colt_address, numbers_digest

with running(snakemake):
    url, checksum = colt_address(snakemake.wildcards.name)
    download(url, snakemake.output[0], checksum, numbers_digest)

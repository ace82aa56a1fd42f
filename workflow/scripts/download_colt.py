from lyafeedback.colt import colt_address, numbers_digest
from lyafeedback.download import download
from lyafeedback.jobs import running

with running(snakemake):
    url, checksum = colt_address(snakemake.wildcards.name)
    download(url, snakemake.output[0], checksum, numbers_digest)

from pathlib import Path

from astropy.table import Table

from cloudmodel.table.accuracy import error_summary
from cloudmodel.table.network import read_networks
from cloudmodel.threads import limit_threads
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    limit_threads(snakemake.threads)
    errors = Table(error_summary(read_networks(Path(snakemake.input[0])), job.settings["checked"]))
    job.say("\n".join(errors.pformat()))
    errors.meta["source"] = "|table - transfer|/(transfer + 0.1), computed by lyafeedback"
    job.write(errors, snakemake.output[0])

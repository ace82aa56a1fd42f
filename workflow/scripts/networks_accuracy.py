from pathlib import Path

import numpy as np
from astropy.table import Table

from cloudmodel.table.building.accuracy import error_summary
from cloudmodel.table.network import read_networks
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    solutions = [np.load(path) for path in snakemake.input.references]
    errors = Table(error_summary(read_networks(Path(snakemake.input.networks)), solutions))
    job.say("\n".join(errors.pformat()))
    errors.meta["source"] = "|table - transfer|/(transfer + 0.1), computed by lyafeedback"
    job.write(errors, snakemake.output[0])

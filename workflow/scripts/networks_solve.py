from functools import partial
from pathlib import Path

import numpy as np

from cloudmodel.table.network import read_networks
from cloudmodel.table.sampling import solved_batch
from cloudmodel.table.training import disagreement
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    committee = [read_networks(Path(path)) for path in snakemake.input.committee]
    seed = 10_000 * int(snakemake.wildcards["round"]) + int(snakemake.wildcards.batch)
    doubt = partial(disagreement, committee) if committee else None
    np.save(scratch, solved_batch(seed, job.settings["clouds"], doubt))

import json

import numpy as np

from cloudmodel.table.building.sampling import solver_fingerprint
from cloudmodel.table.network import write_networks
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    if "quick_steps" in snakemake.config["multiplier_table"]:
        job.say("multiplier_table.quick_steps no longer has any effect")
    write_networks(
        scratch,
        [np.load(path) for path in snakemake.input],
        settings=json.dumps(dict(job.settings)),
        # A job's seed is its number.
        cloud_seeds=np.arange(job.settings["rounds"] * job.settings["batches"]),
        network_seeds=np.arange(len(snakemake.input)),
        solver_fingerprint=solver_fingerprint(),
    )

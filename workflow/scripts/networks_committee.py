import numpy as np

from cloudmodel.table.network import write_networks
from cloudmodel.table.training import committee_member
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    solved = np.hstack([np.load(path) for path in snakemake.input])
    seed = int(snakemake.wildcards.member)
    write_networks(committee_member(solved, job.settings["steps"], seed), scratch)

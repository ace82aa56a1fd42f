import numpy as np

from cloudmodel.table.network import write_networks
from cloudmodel.table.building.sampling import probes
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake), atomic_path(snakemake.output[0]) as scratch:
    write_networks(scratch, [np.load(path) for path in snakemake.input], probes())

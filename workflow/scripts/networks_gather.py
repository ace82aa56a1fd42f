import numpy as np

from cloudmodel.table.network import write_networks
from cloudmodel.table.training import networks_of
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake), atomic_path(snakemake.output[0]) as scratch:
    weights = [np.load(path) for path in snakemake.input.weights]
    write_networks(networks_of(weights, np.load(snakemake.input.first)), scratch)

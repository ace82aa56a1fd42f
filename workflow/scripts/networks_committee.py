import numpy as np

from cloudmodel.table.network import write_networks
from cloudmodel.table.regimes import REGIMES
from cloudmodel.table.training import fitted_weights
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    solved = np.hstack([np.load(path) for path in snakemake.input])
    steps, seed = job.settings["quick_steps"], int(snakemake.wildcards.member)
    networks = []
    for regime in REGIMES:  # one network of several is enough to show where it is in doubt
        weights = networks[-1] if regime.member else fitted_weights(regime, solved, steps, seed)
        networks.append(weights)
    write_networks(scratch, networks, probes=np.empty(0))

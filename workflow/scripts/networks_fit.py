import numpy as np

from cloudmodel.table.building.training import fitted_weights
from cloudmodel.table.regimes import REGIMES
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    solved = np.hstack([np.load(path) for path in snakemake.input])
    number = int(snakemake.wildcards.regime)
    np.save(scratch, fitted_weights(REGIMES[number], solved, job.settings["steps"], seed=number))

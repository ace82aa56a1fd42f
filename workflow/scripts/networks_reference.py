import numpy as np

from cloudmodel.table.building.accuracy import SAMPLES, SEED, sample, solved
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    name = SAMPLES[int(snakemake.wildcards.sample)]
    np.save(scratch, solved(*sample(name, job.settings["checked"], SEED)))

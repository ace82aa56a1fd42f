import numpy as np

from cloudmodel.table.building.sampling import solved_batch
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job, atomic_path(snakemake.output[0]) as scratch:
    np.save(scratch, solved_batch(int(snakemake.wildcards.batch), job.settings["clouds"]))

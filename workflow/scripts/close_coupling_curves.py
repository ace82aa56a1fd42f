from atomic.structure.curves import join
from atomic.structure.storage import load_states, save_curves
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    curves = join(job.settings["basis"], load_states(snakemake.input.states))
    with atomic_path(snakemake.output[0]) as scratch:
        save_curves(scratch, curves)

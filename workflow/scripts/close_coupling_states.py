from atomic.structure.full_ci import solve
from atomic.structure.storage import save_states
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    basis, count = job.settings["basis"], job.settings["states"]
    points = [solve(basis, separation, count) for separation in job.settings["separations"]]
    with atomic_path(snakemake.output[0]) as scratch:
        save_states(scratch, points)

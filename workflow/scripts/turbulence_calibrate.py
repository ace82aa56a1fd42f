from lyafeedback.jobs.job import running
from lyafeedback.studies.turbulence.calibration import calibrated

with running(snakemake) as job:
    constants = calibrated(job.read(snakemake.input[0]))
    job.say("\n".join(constants.pformat()))
    job.write(constants, snakemake.output[0])

from pathlib import Path

from astropy.table import Table

from atomic.errors import InputError
from cloudmodel.series.stand_in.accuracy import USUAL_ERROR, WORST_ERROR, error_summary
from cloudmodel.series.stand_in.stored import read_table
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    errors = Table(error_summary(read_table(Path(snakemake.input[0])), int(job.settings["points"])))
    job.say("\n".join(errors.pformat()))
    if not (all(errors["percentile_99"] < USUAL_ERROR) and all(errors["worst"] < WORST_ERROR)):
        raise InputError(f"{snakemake.input[0]} is too far from the series to be shipped")
    errors.meta["source"] = "|table/series - 1|, computed by lyafeedback"
    job.write(errors, snakemake.output[0])

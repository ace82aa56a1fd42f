from cloudmodel.series.stand_in.build import build_table
from cloudmodel.series.stand_in.stored import write_table
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake), atomic_path(snakemake.output[0]) as scratch:
    write_table(build_table(), scratch)

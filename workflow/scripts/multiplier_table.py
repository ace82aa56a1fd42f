from cloudmodel.table.reduced.build import build_table
from cloudmodel.table.reduced.stored import write_table
from cloudmodel.threads import limit_threads
from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake), atomic_path(snakemake.output[0]) as scratch:
    limit_threads(snakemake.threads)
    write_table(build_table(), scratch)

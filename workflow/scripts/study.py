from importlib import import_module
from pathlib import Path

from atomic.dataset import load_atomic_data
from atomic.nebrin2025 import CITATION
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    package = f"lyafeedback.studies.{snakemake.wildcards.study}"
    study = import_module(package).STUDY
    inputs = {name: job.read(snakemake.input[name]) for name in study.tables}
    if study.atomic_data:
        inputs["data"] = load_atomic_data(Path(snakemake.input.atomic[0]).parent)
    table = import_module(f"{package}.table").tabulate(job.settings, **inputs)
    table.meta.setdefault("source", CITATION)
    job.write(table, snakemake.output[0])

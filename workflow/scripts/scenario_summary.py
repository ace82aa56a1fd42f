from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    title = f"Scenario {snakemake.wildcards.scenario} against the baseline"
    summary = "\n".join([title, *job.read(snakemake.input[0]).meta["summary"]])
    with atomic_path(snakemake.output[0]) as scratch:
        scratch.write_text(summary + "\n", encoding="utf-8")
    job.report(summary)

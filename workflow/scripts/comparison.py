from lyafeedback.jobs.files import atomic_path
from lyafeedback.jobs.job import running
from lyafeedback.studies.comparison import comparison_table

with running(snakemake) as job:
    runs = {"baseline": {}, "scenario": {}}
    for key, path in snakemake.input.items():
        run, name = key.split("_", 1)
        runs[run][name] = job.read(path)
    table = comparison_table(**runs)
    job.write(table, snakemake.output.table)
    title = f"Scenario {snakemake.wildcards.scenario} against the baseline"
    summary = "\n".join([title, *table.meta["summary"]])
    with atomic_path(snakemake.output.summary) as scratch:
        scratch.write_text(summary + "\n", encoding="utf-8")
    job.say(summary)

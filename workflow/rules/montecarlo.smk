# The target `montecarlo`: a job for each batch of photons, their merging, and the figures.

from lyafeedback.studies.montecarlo import FIGURES as MONTE_CARLO_FIGURES
from lyafeedback.studies.montecarlo.cases import (
    batch_settings,
    batches,
    chosen_cases,
    needs_atomic_data,
)

with one_message():
    CASES = chosen_cases(config["montecarlo"])
BATCH_JOB = config["montecarlo"]["job"]
# A batch is named for its photons, so it stays valid however many more are asked for.
BATCH = "results/montecarlo/batches/{case}/{start}-{stop}.ecsv"


def atomic_tables_for(*cases):
    if not any(map(needs_atomic_data, cases)):
        return {}
    return {name: path.format(run="results") for name, path in ATOMIC_TABLES.items()}


def batch_files():
    return {
        name: [BATCH.format(case=name, start=start, stop=stop) for start, stop in batches(case)]
        for name, case in CASES.items()
    }


rule montecarlo:
    input:
        expand("results/figures/{name}.png", name=MONTE_CARLO_FIGURES),


rule montecarlo_batch:
    input:
        RECORDS,
        unpack(lambda w: atomic_tables_for(CASES[w.case])),
    output:
        BATCH,
    log:
        "results/logs/montecarlo/{case}/{start}-{stop}.log",
    wildcard_constraints:
        start=r"\d+",
        stop=r"\d+",
    threads: int(BATCH_JOB["threads"])
    resources:
        mem_mb=int(BATCH_JOB["memory_mb"]),
        runtime=int(BATCH_JOB["minutes"]),
    params:
        recipe=lambda w: recipe("montecarlo_batch.py", batch_settings(CASES[w.case])),
    script:
        "../scripts/montecarlo_batch.py"


rule montecarlo_merge:
    input:
        lambda w: [path for paths in batch_files().values() for path in paths],
    output:
        results="results/montecarlo/results.ecsv",
        spectra="results/montecarlo/spectra.ecsv",
    log:
        "results/logs/montecarlo_merge.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        recipe=lambda w: recipe("montecarlo_merge.py", {"cases": CASES}),
    script:
        "../scripts/montecarlo_merge.py"


rule montecarlo_compare:
    input:
        lambda w: COLT_FILES if COLT_IS_DOWNLOADED else [],
        **atomic_tables_for(*CASES.values()),
        **rules.montecarlo_merge.output,
    output:
        expand("results/figures/{name}.ecsv", name=MONTE_CARLO_FIGURES),
    log:
        "results/logs/montecarlo_compare.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        recipe=lambda w: recipe(
            "montecarlo_compare.py",
            {"cases": CASES, "colt": config["colt"]},
            data=[] if COLT_IS_DOWNLOADED else COLT_FILES,
        ),
    script:
        "../scripts/montecarlo_compare.py"


rule montecarlo_draw:
    input:
        "results/figures/{name}.ecsv",
        FORMATS_RECORD,
    output:
        [f"results/figures/{{name}}.{ending}" for ending in ("png", *OTHER_FORMATS)],
    log:
        "results/logs/{name}_figure.log",
    wildcard_constraints:
        name="|".join(MONTE_CARLO_FIGURES),
    localrule: True
    params:
        recipe=lambda w: drawing_recipe(w.name, "montecarlo", MONTE_CARLO_FIGURES[w.name]),
    run:
        draw_figure(input, output, log, params)

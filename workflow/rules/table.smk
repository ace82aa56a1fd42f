# The target `multiplier_table`: rebuild the default method's networks from the solver and the
# series' stand-in from the series, and measure both.

from cloudmodel.table.regimes import REGIMES

TABLE = config["multiplier_table"]
SOLVED = "results/table/solved/{batch}.npy"
WEIGHTS = "results/table/weights/{regime}.npy"
REFERENCE = "results/table/references/{sample}.npy"


def references(wildcards):
    """The solutions that measure the networks."""
    from cloudmodel.table.building.accuracy import SAMPLES  # only this target should wait for numba

    return expand(REFERENCE, sample=range(len(SAMPLES)))


def table_recipe(script, *keys):
    return lambda w: recipe(script, {key: int(TABLE[key]) for key in keys})


rule multiplier_table:
    input:
        "results/table/multiplier_networks.npz",
        "results/table/network_accuracy.ecsv",
        "results/table/multiplier_table.npz",
        "results/table/accuracy.ecsv",


rule networks_solve:
    input:
        RECORDS,
    output:
        SOLVED,
    log:
        "results/logs/table/solve_{batch}.log",
    params:
        recipe=table_recipe("networks_solve.py", "clouds"),
    script:
        "../scripts/networks_solve.py"


rule networks_fit:
    input:
        expand(SOLVED, batch=range(int(TABLE["rounds"]) * int(TABLE["batches"]))),
    output:
        WEIGHTS,
    log:
        "results/logs/table/fit_{regime}.log",
    params:
        recipe=table_recipe("networks_fit.py", "steps"),
    script:
        "../scripts/networks_fit.py"


rule networks_gather:
    input:
        expand(WEIGHTS, regime=range(len(REGIMES))),
    output:
        "results/table/multiplier_networks.npz",
    log:
        "results/logs/table/gather.log",
    params:
        recipe=table_recipe("networks_gather.py", "rounds", "batches", "clouds", "steps"),
    script:
        "../scripts/networks_gather.py"


rule networks_reference:
    input:
        RECORDS,
    output:
        REFERENCE,
    log:
        "results/logs/table/reference_{sample}.log",
    params:
        recipe=table_recipe("networks_reference.py", "checked"),
    script:
        "../scripts/networks_reference.py"


rule networks_accuracy:
    input:
        networks=rules.networks_gather.output[0],
        references=references,
    output:
        "results/table/network_accuracy.ecsv",
    log:
        "results/logs/table/network_accuracy.log",
    params:
        recipe=table_recipe("networks_accuracy.py"),
    script:
        "../scripts/networks_accuracy.py"


rule multiplier_table_build:
    input:
        RECORDS,
    output:
        "results/table/multiplier_table.npz",
    log:
        "results/logs/table/build.log",
    threads: 2
    params:
        recipe=lambda w: recipe("multiplier_table.py", {}),
    script:
        "../scripts/multiplier_table.py"


rule multiplier_table_accuracy:
    input:
        rules.multiplier_table_build.output,
    output:
        "results/table/accuracy.ecsv",
    log:
        "results/logs/table/accuracy.log",
    threads: 2
    params:
        recipe=table_recipe("multiplier_table_accuracy.py", "points"),
    script:
        "../scripts/multiplier_table_accuracy.py"

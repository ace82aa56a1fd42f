# The target `multiplier_table`: rebuild the default method's networks from the solver and the
# series' stand-in from the series, and measure both.

from cloudmodel.table.regimes import REGIMES

TABLE = config["multiplier_table"]
SOLVED = "results/table/solved/{round}-{batch}.npy"
COMMITTEE = "results/table/committees/{round}-{member}.npz"
WEIGHTS = "results/table/weights/{regime}.npy"
REFERENCE = "results/table/references/{sample}.npy"


def solved_before(last_round):
    """The solutions of all earlier rounds."""
    return expand(SOLVED, round=range(int(last_round)), batch=range(int(TABLE["batches"])))


def references(wildcards):
    """The solutions that measure the networks."""
    from cloudmodel.table.accuracy import SAMPLES  # only this target should wait for numba

    return expand(REFERENCE, sample=range(len(SAMPLES)))


def table_recipe(script, *keys):
    return lambda w: recipe(script, {key: int(TABLE[key]) for key in keys})


rule multiplier_table:
    input:
        "results/table/multiplier_networks.npz",
        "results/table/network_accuracy.ecsv",
        "results/table/multiplier_table.npz",
        "results/table/accuracy.ecsv",


# After the first round, a batch prefers the clouds on which two quick fits disagree.
rule networks_solve:
    input:
        RECORDS,
        committee=lambda w: expand(COMMITTEE, round=w.round, member=(0, 1) if int(w.round) else ()),
    output:
        SOLVED,
    log:
        "results/logs/table/solve_{round}-{batch}.log",
    params:
        recipe=table_recipe("networks_solve.py", "clouds"),
    script:
        "../scripts/networks_solve.py"


rule networks_committee:
    input:
        lambda w: solved_before(w.round),
    output:
        COMMITTEE,
    log:
        "results/logs/table/committee_{round}-{member}.log",
    params:
        recipe=table_recipe("networks_committee.py", "quick_steps"),
    script:
        "../scripts/networks_committee.py"


rule networks_fit:
    input:
        solved_before(TABLE["rounds"]),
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
        recipe=table_recipe("networks_gather.py"),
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

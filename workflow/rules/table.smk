# The target `multiplier_table`: rebuild the shipped table from the series, and measure it.


rule multiplier_table:
    input:
        "results/table/multiplier_table.npz",
        "results/table/accuracy.ecsv",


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
        recipe=lambda w: recipe("multiplier_table_accuracy.py", config["multiplier_table"]),
    script:
        "../scripts/multiplier_table_accuracy.py"

# The target `h2_populations`: the H₂ levels out of LTE, from A-values and collision rates.

from atomic.h2 import TERM_CONSTANTS


rule h2_populations:
    input:
        RECORDS,
        downloads(config["h2_populations"]),
    output:
        "results/h2_populations/populations.ecsv",
    log:
        "results/logs/h2_populations.log",
    params:
        recipe=lambda w: recipe(
            "h2_populations.py", config["h2_populations"], data=[TERM_CONSTANTS]
        ),
    script:
        "../scripts/h2_populations.py"

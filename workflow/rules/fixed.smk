# Studies that no swapped data can change: the series itself, and the two built-in atomic sets.

from atomic.collisions import POWER_LAWS
from atomic.dust import MODELS, model_file, model_names
from atomic.h2 import LINES, TERM_CONSTANTS
from lyafeedback.studies.colt import colt_files

COLT_STUDIES = ("optical_depth", "escape_fraction")
FIXED_STUDIES = ("atomic_sets", "spectra", "effects", "modes", "fit_error", *COLT_STUDIES)

with one_message():
    COLT_FILES = list(colt_files(config["colt"]).values())
COLT_IS_DOWNLOADED = bool(COLT_FILES) and "folder" not in config["colt"]


def fixed_recipe(wildcards):
    chosen, data = {}, []
    if wildcards.study in COLT_STUDIES:
        chosen, data = settings(wildcards, "colt"), [] if COLT_IS_DOWNLOADED else COLT_FILES
    if wildcards.study == "atomic_sets":
        data = [POWER_LAWS, TERM_CONSTANTS, LINES, MODELS, *map(model_file, model_names())]
    study = f"lyafeedback.studies.{wildcards.study}"
    return recipe("fixed_study.py", chosen, data=data, module=study)


rule fixed_study:
    input:
        RECORDS,
        lambda w: COLT_FILES if COLT_IS_DOWNLOADED and w.study in COLT_STUDIES else [],
    output:
        "results/figures/{study}.ecsv",
    log:
        "results/logs/{study}.log",
    wildcard_constraints:
        study="|".join(FIXED_STUDIES),
    params:
        recipe=fixed_recipe,
    script:
        "../scripts/fixed_study.py"

# The checked config, and what all rules share.

import re
import sys
from contextlib import contextmanager
from pathlib import Path

from atomic.errors import InputError
from atomic.stored import STORED_TABLES
from lyafeedback.config.layers import load_config, scenario_config
from lyafeedback.jobs.interpreter import make_shell_safe
from lyafeedback.jobs.locking import lock_until_exit
from lyafeedback.jobs.recipes import check_files, downloads, recipe


@contextmanager
def one_message():
    """End the run on bad input, without Snakemake's account of where it happened."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


with one_message():
    config.update(load_config(config))
    # The baseline and each scenario have a results folder, and settings of their own.
    RUNS = {"results": config | {"scenarios": {}}}
    for name in config["scenarios"]:
        RUNS[f"results/scenarios/{name}"] = scenario_config(config, name)
    for run_settings in RUNS.values():
        check_files(run_settings)
    make_shell_safe(Path(".snakemake/python"))


wildcard_constraints:
    run="|".join(map(re.escape, RUNS)),


def settings(wildcards, *keys):
    """The part of a run's config that a rule depends on."""
    return {key: RUNS[wildcards.get("run", "results")][key] for key in keys}


# Snakemake knows of changed params only through its records in .snakemake. If those are lost, this
# file is made anew, and as an input of the first rules it has everything rebuilt.
RECORDS = Path(".snakemake/lyafeedback.records")
if not RECORDS.exists():
    RECORDS.parent.mkdir(exist_ok=True)
    RECORDS.touch()

ATOMIC_TABLES = {name: f"{{run}}/atomic/{name}.ecsv" for name in STORED_TABLES}

FIGURES = {
    "Discussion": ["overview", "clusters", "pop3"],
    "Atomic data": ["collisions", "rate_shares", "h2_lines", "dust", "atomic_sets"],
    "Destruction": ["destruction", "sensitivity"],
    "Radiative transfer": [
        "spectra",
        "escape_fraction",
        "optical_depth",
        "effects",
        "modes",
        "fit_error",
    ],
}
REPORTED = [f"results/figures/{name}.png" for names in FIGURES.values() for name in names]
REPORTED += expand(
    "results/scenarios/{scenario}/figures/{name}.png",
    scenario=config["scenarios"],
    name=["comparison", *FIGURES["Discussion"]],
)


onstart:
    with one_message():
        lock_until_exit(Path(".snakemake/lyafeedback.lock"))

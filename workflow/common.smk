# The checked config, and what all rules share.

import re
import sys
from contextlib import contextmanager
from pathlib import Path

from atomic.errors import InputError
from atomic.stored import STORED_TABLES
from cloudmodel.feedback import POPULATIONS
from lyafeedback.config.layers import load_config, run_configs
from lyafeedback.jobs.arguments import config_layers, only_looks
from lyafeedback.jobs.interpreter import make_shell_safe
from lyafeedback.jobs.locking import lock_until_exit
from lyafeedback.jobs.recipes import check_files, downloads, recipe
from lyafeedback.jobs.workers import Workers
from lyafeedback.plotting.appearance import configured_appearance
from lyafeedback.studies import FOLDER as STUDY_FOLDER
from lyafeedback.studies import all_studies
from lyafeedback.studies.colt import colt_files


@contextmanager
def one_message():
    """End the run on bad input, without Snakemake's account of where it happened."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


with one_message():
    checked_config = load_config(*config_layers(workflow.config_settings, sys.argv[1:]))
    config.clear()
    config.update(checked_config)
    RUNS = run_configs(config)
    for run_settings in RUNS.values():
        check_files(run_settings)
    make_shell_safe(Path(".snakemake/python"))
    COLT_FILES = list(colt_files(config["colt"]).values())
COLT_IS_DOWNLOADED = bool(COLT_FILES) and "folder" not in config["colt"]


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


def model_data(chosen):
    """The files that a job reads because of these settings."""
    files = [POPULATIONS] if "stars" in chosen else []
    if "colt" in chosen and not COLT_IS_DOWNLOADED:
        files += COLT_FILES
    return files


WORKERS = Workers()


def run_in_worker(script, input, output, log, params, wildcards=None, threads=1):
    """Do what the directive `script:` does, in a process that has its libraries loaded already."""
    job = dict(input=input, output=output, log=log, params=params, wildcards=wildcards)
    if not WORKERS.run(script, threads=threads, **job):
        raise WorkflowError(f"{script} failed to make {output[0]}")


OTHER_FORMATS = [ending for ending in config["figures"]["formats"] if ending != "png"]
# Snakemake overlooks changed params in a job that has gained an output. So the drawing jobs also
# have this file as an input, which is rewritten whenever the formats change.
FORMATS_RECORD = Path(".snakemake/lyafeedback.formats")
if not FORMATS_RECORD.exists() or FORMATS_RECORD.read_text() != str(OTHER_FORMATS):
    FORMATS_RECORD.write_text(str(OTHER_FORMATS))


def drawing_recipe(figure, study, function="draw"):
    """What a figure depends on beside its table: its appearance, and the code that draws it."""
    appearance = configured_appearance(config["figures"], figure)
    chosen = {
        "function": f"lyafeedback.studies.{study}.figure:{function}",
        "appearance": vars(appearance),
        "formats": OTHER_FORMATS,
    }
    code = [STUDY_FOLDER / study / "figure.py"]
    return recipe("draw.py", chosen, data=appearance.files(), code=code)


def draw_figure(input, output, log, params):
    run_in_worker("draw.py", input, output, log, params)


def study_figures(target):
    """The figures of a target, or with None those of the default one."""
    return [
        f"{run}/figures/{name}.png"
        for run in RUNS
        for name, study in STUDIES.items()
        if study.target == target and (study.baseline if run == "results" else study.scenarios)
    ]


STUDIES = all_studies()
REPORTED = study_figures(None)
REPORTED += expand("results/scenarios/{name}/summary.txt", name=config["scenarios"])


# Not in a hook, which --no-hooks and --delete-all-output would pass by.
if workflow.is_main_process and not (workflow.output_settings.dryrun or only_looks(sys.argv[1:])):
    with one_message():
        lock_until_exit(Path(".snakemake/lyafeedback.lock"))

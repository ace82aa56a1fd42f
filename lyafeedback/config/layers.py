"""Assemble the workflow's settings from the defaults, the user's files and the scenarios."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from atomic.plumbing.resources import resource
from lyafeedback.config.checks import check_config
from lyafeedback.config.files import DEFAULTS, Config, merged, normalised, read_config
from lyafeedback.studies import FOLDER as STUDY_FOLDER

# Read from the working directory, in this order, where they exist.
USER_FILES = (Path("config/config.yaml"), Path("config.yaml"))


def default_config() -> Config:
    """Return the shipped settings: the main ones, and those of the targets and the studies."""
    targets = sorted(resource("config/targets").glob("*.yaml"))
    config: Config = {}
    for path in (DEFAULTS, *targets, *sorted(STUDY_FOLDER.glob("*/defaults.yaml"))):
        config |= read_config(path)
    return config


def load_config(*layers: Mapping[str, Any]) -> Config:
    """Return the checked settings: the defaults, then the user's files, then each layer."""
    config = default_config()
    for layer in (*(read_config(path) for path in USER_FILES if path.is_file()), *layers):
        config = merged(config, normalised(layer))
    config["scenarios"] = config["scenarios"] or {}
    check_config(config)
    for name in config["scenarios"]:
        try:
            check_config(scenario_config(config, name))
        except InputError as error:
            raise InputError(f"scenario {name}: {error}") from None
    return config


def scenario_config(config: Config, name: str) -> Config:
    """Return the settings with one scenario's overrides applied."""
    return merged(config, config["scenarios"][name]) | {"scenarios": {}}


def run_configs(config: Config) -> dict[str, Config]:
    """Return the settings of the baseline and of each scenario, by results folder."""
    runs: dict[str, Config] = {"results": config | {"scenarios": {}}}
    for name, changes in config["scenarios"].items():
        own = {"scenario": name, "changes": changes}
        runs[f"results/scenarios/{name}"] = scenario_config(config, name) | own
    return runs

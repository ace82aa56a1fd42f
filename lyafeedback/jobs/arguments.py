"""Parse Snakemake's command line, keeping the repeated settings that it would drop or mix up."""

import argparse
import json
import re
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from atomic.plumbing.resources import resource
from lyafeedback.config.files import Config, merged, read_config, typed

_ONLY_LOOKS = re.compile(r"-[lSD]|--(list.*|.*summary|.*dag|.*graph|lint|print-compilation)")


def parsed(arguments: Sequence[str]) -> tuple[argparse.Namespace, argparse.ArgumentParser]:
    """Parse as Snakemake does, but keep repeated settings, find ours, and use all cores."""
    from snakemake.cli import parse_args, parse_cores

    files, entries = _all_settings(arguments)
    paths = [_shipped_unless_here(name) for name in files]
    for path in paths:
        read_config(Path(path))  # Snakemake would answer a bad file with a traceback
    settings: Config = reduce(merged, map(_entry, entries), {})

    # Unless it is told the profile, Snakemake takes any folder named `default` for it.
    profile = Path(_shipped_unless_here("profiles/default/config.yaml")).parent
    ours = [f"--snakefile={resource('Snakefile')}", f"--workflow-profile={profile}"]
    parser, options = parse_args([*ours, *_profiles(arguments)])
    options.configfile = list(map(Path, paths))
    options.config = [f"{key}={json.dumps(v, ensure_ascii=False)}" for key, v in settings.items()]
    if options.cores is None and options.jobs is None and options.executor in (None, "local"):
        options.cores = parse_cores("all")
    return options, parser


def config_layers(given: Any, arguments: Sequence[str]) -> list[Config]:
    """Return each --configfile and then --config, from Snakemake's ``ConfigSettings``.

    Snakemake merges them key by key, so a swapped file would inherit the units of the one before.
    """
    files, entries = _all_settings(arguments)
    keys = {entry.partition("=")[0] for entry in entries}
    if len(files) > len(given.configfiles) or keys - set(given.config):
        raise InputError(
            "snakemake heeds only the last --configfile and the last --config: give each once, "
            "with several values, or use `lyafeedback run`"
        )
    return [
        *(read_config(Path(path), templates=True) for path in given.configfiles),
        typed(given.config),
    ]


def only_looks(arguments: Sequence[str]) -> bool:
    """Say whether the arguments ask for a list or a graph, and so change no file."""
    return any(map(_ONLY_LOOKS.fullmatch, arguments))


def _all_settings(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    parser = argparse.ArgumentParser("lyafeedback run", add_help=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    found, _ = parser.parse_known_args(arguments)
    return found.configfile, found.config


def _entry(text: str) -> Config:
    from snakemake.cli import parse_config

    try:
        return parse_config([text])
    except ValueError:
        raise InputError(
            f"--config needs KEY=VALUE, such as 'dust={{model: SMC}}', not {text!r}. "
            "A target goes before --config, or after --"
        ) from None


def _profiles(arguments: Sequence[str]) -> list[str]:
    found = list(arguments)
    for index, argument in enumerate(arguments):
        if argument.startswith("--profile="):
            found[index] = "--profile=" + _shipped_unless_here(argument.partition("=")[2])
        elif index and arguments[index - 1] == "--profile":
            found[index] = _shipped_unless_here(argument)
    return found


def _shipped_unless_here(name: str) -> str:
    """Find the shipped configs and profiles, which only a checkout has in the current folder."""
    shipped = "/" in name and not Path(name).exists() and resource(name).exists()
    return str(resource(name)) if shipped else name

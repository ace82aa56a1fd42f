"""Read the YAML of a config, and lay one over another."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from atomic.errors import InputError
from atomic.plumbing.resources import resource

Config = dict[str, Any]

DEFAULTS = resource("config/config.yaml")

# YAML 1.1 reads 1e22, and even 1.0e22, as text, so we convert such numbers ourselves.
_EXPONENT_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
_ONE_WORD = re.compile(r"[-+.~\w]+")
_TEXT_KEYS = ("file", "folder", "url", "sha256", "source", "curve", "encoding")

# An entry that names a source of data replaces the earlier entry whole, since the options for an
# old file would misread a new one. The exception is a lone `scale`, which applies to the old data.
_REPLACED_WHOLE = re.compile(
    r"(scenarios/[^/]+/)?"
    r"((cross_sections|h2|h2_populations|clusters/catalogues)/.+|dust|raman|colt)"
)


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep only the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.YAMLError(
                    f"it has {key.value} twice, again on line {key.start_mark.line + 1}"
                )
        return super().construct_mapping(node, deep)


def read_config(path: Path, templates: bool = False) -> Config:
    """Read one YAML file. With `templates`, it may use Snakemake's templating (YTE)."""
    try:
        with path.open("rb") as stream:
            content = yaml.load(stream, _Loader) or {}
        if templates and isinstance(content, dict) and "__use_yte__" in content:
            from snakemake.common.configfile import load_configfile

            content = load_configfile(path)
    except OSError as error:
        raise InputError(f"cannot read the config {path}: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys and values, such as `method: series`")
    return normalised(content)


def normalised(value: Any) -> Any:
    """Return the settings with text for keys, and with numbers such as 1e22 as floats."""
    if isinstance(value, Mapping):
        return {str(k): item if k == "sha256" else normalised(item) for k, item in value.items()}
    if isinstance(value, list | tuple):
        return [normalised(item) for item in value]
    if isinstance(value, str) and _EXPONENT_NUMBER.fullmatch(value):
        return float(value)
    return value


def typed(value: Any) -> Any:
    """Read the text of Snakemake's --config as a file's would be read.

    Snakemake leaves all nested values as text, and passes a null on to a cluster as "None".

    >>> typed({"H": {"scale": "3", "file": "7"}, "colt": "null"})
    {'H': {'scale': 3, 'file': '7'}, 'colt': None}
    """
    if isinstance(value, Mapping):
        return {key: item if key in _TEXT_KEYS else typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    if value in ("", "None"):
        return None
    if isinstance(value, str) and _ONE_WORD.fullmatch(value):
        with suppress(yaml.YAMLError, ValueError):
            if isinstance(scalar := yaml.safe_load(value), int | float | None):
                return scalar
    return value


def merged(base: Config, override: Config, prefix: str = "") -> Config:
    """Return the base with the override laid over it, key by key."""
    result = dict(base)
    for key, value in override.items():
        name = f"{prefix}{key}"
        both_mappings = isinstance(value, dict) and isinstance(base.get(key), dict)
        if both_mappings and (not _REPLACED_WHOLE.fullmatch(name) or value.keys() == {"scale"}):
            value = merged(base[key], value, f"{name}/")
        result[key] = value
    return result


def differences(base: Config, config: Config, prefix: str = "") -> Config:
    """Return the settings that differ from the base, by dotted key."""
    found: Config = {}
    for key, value in config.items():
        name, old = f"{prefix}{key}", base.get(key)
        if (
            isinstance(value, dict)
            and isinstance(old, dict)
            and not _REPLACED_WHOLE.fullmatch(name)
        ):
            found |= differences(old, value, f"{name}/")
        elif value != old:
            found[name.replace("/", ".")] = value
    return found

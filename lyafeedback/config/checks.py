"""Refuse a bad config before any job runs, with a message that names the key."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from atomic.dust import model_file
from atomic.errors import InputError
from atomic.plumbing.resources import resource
from cloudmodel.cloud import FIELDS
from lyafeedback.config.objects import axis, quantity, stars_from

_TYPE_NAMES = {"object": "keys and values", "array": "a list", "string": "text", "null": "null"}


def check_against_schema(config: dict[str, Any]) -> None:
    """Check the keys, types and bounds."""
    _refuse_non_finite(config, "")
    for prefix, schema in _schemas().items():
        errors = Draft202012Validator(schema).iter_errors(config[prefix] if prefix else config)
        # A misspelt key causes other errors, so it comes first.
        error = min(errors, key=lambda e: e.validator != "additionalProperties", default=None)
        if error is not None:
            raise InputError(_explained(error, prefix))


def check_physics(config: dict[str, Any]) -> None:
    """Check what only the library knows: the clouds, the grids, the stars and the dust model."""
    clouds = {f"{key}.cloud": config[key]["cloud"] for key in ("overview", "pop3", "sensitivity")}
    clouds["clusters.birth_cloud"] = config["clusters"]["birth_cloud"]
    for key, fields in clouds.items():
        with _naming(key):
            for name, value in fields.items():
                if name not in FIELDS:
                    raise InputError(_unknown(name, list(FIELDS)))
                FIELDS[name].floats(quantity(name, value))
    for key in ("overview", "pop3", "sensitivity"):
        for name, grid in config[key].items():
            if name != "regions" and isinstance(grid, dict) and "points" in grid:
                with _naming(f"{key}.{name}"):
                    axis(grid)
    with _naming("stars"):
        stars_from(config["stars"]).pressure_ratio(1)
    with _naming("dust"):
        if "model" in config["dust"]:
            model_file(config["dust"]["model"])


@contextmanager
def _naming(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"config key {key}: {error}") from None


@cache
def _schemas() -> dict[str, Any]:
    """Return the main schema under "", and that of each further target under its key."""
    schemas = {
        path.stem: yaml.safe_load(path.read_text(encoding="utf-8"))
        for path in sorted(resource("workflow/schemas").glob("*.yaml"))
    }
    main = schemas.pop("config")
    main["properties"] |= dict.fromkeys(schemas, True)
    return {"": main} | schemas


def _refuse_non_finite(value: Any, key: str) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"config key {key} must be a finite number, not {value}")
    if isinstance(value, dict):
        for name, item in value.items():
            _refuse_non_finite(item, f"{key}.{name}".lstrip("."))
    if isinstance(value, list):
        for item in value:
            _refuse_non_finite(item, key)


def _explained(error: ValidationError, prefix: str) -> str:
    key = ".".join(filter(None, [prefix, *map(str, error.absolute_path)]))
    schema: Any = error.schema
    instance: Any = error.instance
    if error.validator == "additionalProperties":
        known = list(schema.get("properties", {}))
        problem = _unknown(next(name for name in instance if name not in known), known)
    elif error.validator == "type":
        types = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
        wanted = " or ".join(_TYPE_NAMES.get(name, f"a value of type {name}") for name in types)
        problem = f"needs {wanted}, not {instance!r}"
    else:
        problem = schema.get("problem", error.message)
    return f"config key {key}: {problem}" if key else f"config: {problem}"


def _unknown(name: str, known: list[str]) -> str:
    close = get_close_matches(name, known, n=1)
    hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
    return f"unknown key {name}; {hint}"

"""Refuse a bad config before any job runs, with a message that names the key."""

import math
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators

from atomic.dust import model_file
from atomic.errors import InputError
from atomic.partners import PARTNERS
from atomic.plumbing.quantities import Field
from atomic.plumbing.resources import resource
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from lyafeedback.config.objects import axis, quantity, stars_from
from lyafeedback.plotting.appearance import configured_appearance
from lyafeedback.studies import FOLDER as STUDY_FOLDER
from lyafeedback.studies import all_studies
from lyafeedback.studies.montecarlo import FIGURES as MONTE_CARLO_FIGURES

_TYPE_NAMES = {"object": "keys and values", "array": "a list", "string": "text", "null": "null"}


def check_config(config: dict[str, Any]) -> None:
    """Check the keys, types and bounds, and then the physical ranges that the library sets."""
    _refuse_non_finite(config, "")
    for validator in (Draft202012Validator, _PhysicsValidator):
        errors = validator(_schema()).iter_errors(config)
        # A misspelt key causes other errors, so it comes first.
        error = min(errors, key=lambda e: e.validator != "additionalProperties", default=None)
        if error is not None:
            raise InputError(_explained(error))


def _check_cloud(fields: dict[str, Any] | None, declared: dict[str, Field] = FIELDS) -> None:
    for name, value in (fields or {}).items():
        if name not in declared:
            raise InputError(_unknown(name, list(declared)))
        declared[name].floats(quantity(name, value))


def _check_figures(settings: dict[str, Any]) -> None:
    known = [*all_studies(), *MONTE_CARLO_FIGURES]
    if isinstance(settings["width"], dict):
        for name in settings["width"]:
            if name not in known:
                raise InputError(f"width: {_unknown(name, known)}")
    for name in known:
        configured_appearance(settings, name)


_PHYSICS: dict[str, Callable[[Any], object]] = {
    "axis": axis,
    "cloud": _check_cloud,
    "star_forming_cloud": lambda fields: _check_cloud(fields, STAR_FORMING_FIELDS),
    "dust": lambda dust: "model" in dust and model_file(dust["model"]),
    "figures": _check_figures,
    "stars": lambda stars: stars_from(stars).pressure_ratio(1),
}


def _physics(_: Any, name: str, settings: Any, __: Any) -> Iterator[ValidationError]:
    try:
        _PHYSICS[name](settings)
    except InputError as error:
        yield ValidationError(str(error))


_PhysicsValidator = validators.extend(Draft202012Validator, {"physics": _physics})


@cache
def _schema() -> dict[str, Any]:
    """Return the main schema, with that of each target and study under its key."""
    files = {path.stem: path for path in sorted(resource("workflow/schemas").glob("*.yaml"))}
    files |= {path.parent.name: path for path in sorted(STUDY_FOLDER.glob("*/schema.yaml"))}
    parts = {key: yaml.safe_load(path.read_text(encoding="utf-8")) for key, path in files.items()}
    schema: dict[str, Any] = parts.pop("config")
    schema["properties"] |= parts
    swaps = schema["properties"]["cross_sections"]
    swaps["properties"] = dict.fromkeys(PARTNERS, swaps["properties"]["each partner"])
    scenario = schema["properties"]["scenarios"]["additionalProperties"]["properties"]
    scenario |= {key: part["in_scenarios"] for key, part in parts.items() if "in_scenarios" in part}
    return schema


def _refuse_non_finite(value: Any, key: str) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"config key {key} must be a finite number, not {value}")
    if isinstance(value, dict):
        for name, item in value.items():
            _refuse_non_finite(item, f"{key}.{name}".lstrip("."))
    if isinstance(value, list):
        for item in value:
            _refuse_non_finite(item, key)


def _explained(error: ValidationError) -> str:
    key = ".".join(map(str, error.absolute_path))
    schema: Any = error.schema
    instance: Any = error.instance
    if error.validator == "additionalProperties":
        known = list(schema.get("properties", {}))
        problem = _unknown(next(name for name in instance if name not in known), known)
    elif error.validator == "type":
        types = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
        wanted = " or ".join(_TYPE_NAMES.get(name, f"a value of type {name}") for name in types)
        problem = f"needs {wanted}, not {instance!r}"
    elif error.validator == "maxItems" and "problem" not in schema:
        problem = f"may hold {schema['maxItems']} entries at most, not {len(instance)}"
    else:
        problem = schema.get("problem", error.message)
    return f"config key {key}: {problem}" if key else f"config: {problem}"


def _unknown(name: str, known: list[str]) -> str:
    close = get_close_matches(name, known, n=1)
    hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
    return f"unknown key {name}; {hint}"

"""From the flags to clouds, and to the arguments of the solvers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import click

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Field
from cloudmodel.gas.cloud import FIELDS
from lyafeedback.cli.options import MONTE_CARLO_OPTIONS, TRANSFER_OPTIONS, flag, given

_REQUIRED = ("column_HI", "temperature")
_DURATIONS = (("years", 3.156e7), ("days", 86400.0), ("hours", 3600.0), ("minutes", 60.0))


def flag_fields(flags: dict[str, Any]) -> dict[str, Any]:
    """Return the cloud's fields that were given as flags, as numbers in the fields' units."""
    return {name: flag_number(FIELDS[name], text) for name, text in given(flags, FIELDS).items()}


def flag_number(field: Field, text: str) -> float:
    """Return a number, which may carry a unit, in the field's unit."""
    try:
        value = float(text)
    except ValueError:
        from lyafeedback.config.objects import quantity  # astropy is slow to import

        value = quantity(field.name, text)
    if (values := field.floats(value)).shape:
        raise InputError(f"{field.name} must be a number, or one with a unit, not {text!r}")
    return float(values)


def flag_data(flags: dict[str, Any]) -> AtomicData:
    """Return the atomic data that --atomic-data and --dust name."""
    data = load_atomic_data(flags["atomic_data"])
    if flags.get("dust") is None:
        return data
    from atomic.dust import builtin_opacity, cross_section_per_hydrogen

    opacity = builtin_opacity(flags["dust"], flags["atomic_data"])
    return replace(data, dust_cross_section=cross_section_per_hydrogen(opacity))


def require_fields(fields: Mapping[str, Any], alternative: str = "") -> None:
    """Refuse a cloud without its column or its temperature."""
    for name in _REQUIRED:
        if name not in fields:
            raise InputError(f"{name} is required: give {flag(name)}{alternative}")


def solver_options(method: str, flags: dict[str, Any]) -> dict[str, Any]:
    """Return the keyword arguments for a method, and refuse those that it would ignore."""
    monte_carlo = given(flags, MONTE_CARLO_OPTIONS)
    if monte_carlo and method != "montecarlo":
        raise InputError(f"{flag(next(iter(monte_carlo)))} needs --method montecarlo")
    if float(monte_carlo.get("photons", 0.5)).is_integer():  # so that 1e5 may be typed
        monte_carlo["photons"] = int(monte_carlo["photons"])
    return given(flags, TRANSFER_OPTIONS) | monte_carlo


def announce_cost(seconds: float) -> None:
    """Say how long a Monte Carlo run will take."""
    unit, length = next((pair for pair in _DURATIONS if seconds > 2 * pair[1]), ("seconds", 1.0))
    text = f"Monte Carlo: this will take about {float(f'{max(seconds / length, 1):.2g}'):g} {unit}."
    if seconds > 600:
        text += " Ctrl-C stops it; fewer --photons, or --method transfer, is quicker."
    click.echo(text, err=True)

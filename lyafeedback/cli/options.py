"""The flags that several commands share."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any

import click

from atomic.errors import InputError
from atomic.plumbing.quantities import Field
from cloudmodel.gas.cloud import FIELDS
from lyafeedback.plotting.appearance import Appearance, drawn_with

Decorator = Callable[[Any], Any]

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)


def field_help(field: Field) -> str:
    """Return a field's help, with its unit."""
    return f"{field.help}, in {field.unit}." if field.unit else f"{field.help}."


FIELD_HELP = {name: field_help(field) for name, field in FIELDS.items()}


def flag(name: str) -> str:
    """Return the flag for a field or an option."""
    return "--" + name.replace("_", "-")


def given(values: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Return those of the named options that the user gave."""
    return {name: values[name] for name in names if values.get(name) not in (None, [], {})}


def method_option(*methods: str) -> Decorator:
    """Return the flag that chooses among these methods; the first is the default."""
    return click.option(
        "--method",
        type=click.Choice(methods),
        default=methods[0],
        show_default=True,
        help="How the radiative transfer is solved.",
    )


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _name_or_number(_: Any, __: Any, text: str | None) -> str | int | None:
    return int(text) if text and text.isdecimal() else text


def _pairs(_: Any, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or name in pairs:
            raise click.BadParameter(f"needs {option.metavar}, once for each name, not {text!r}")
        pairs[name] = _name_or_number(None, None, value) if option.name == "columns" else value
    return pairs


def field_options(fields: Mapping[str, Field]) -> Decorator:
    """Return a flag for each field."""
    return _together(
        *(click.option(flag(n), n, metavar="X", help=field_help(f)) for n, f in fields.items())
    )


cloud_fields = field_options(FIELDS)

atomic_data_option = click.option(
    "--atomic-data",
    default="default",
    metavar="SET",
    help="default, nebrin2025, or a results folder of the workflow.",
)

population_option = click.option(
    "--population",
    default="PopII",
    metavar="NAME",
    help="The stars that set the limit: PopII (default), or PopIII_9, _20, _40, _60, _85, _120.",
)

output_option = click.option(
    "-o",
    "--output",
    type=OUTPUT_FILE,
    help="Write the table here: .ecsv, .csv, .tsv, .fits, .vot or .xlsx.",
)

_figure_flags = _together(
    click.option("--figure-width", type=float, metavar="INCHES", help="The width of the plot."),
    click.option("--no-footnote", is_flag=True, help="Leave the assumptions off the plot."),
    click.option("--style", metavar="NAME", help="A matplotlib style, or a style sheet's path."),
    click.option("--no-matplotlibrc", is_flag=True, help="Draw without your matplotlibrc."),
)


def plot_options(help: str, always_draws: bool = False) -> Decorator:
    """Return --plot, and the flags that set how all that the command renders looks.

    The command receives only ``plot``.
    """

    def decorate(command: Any) -> Any:
        @wraps(command)
        def with_appearance(**flags: Any) -> Any:
            appearance = Appearance(
                width=flags.pop("figure_width"),
                footnote=not flags.pop("no_footnote"),
                style=flags.pop("style"),
                matplotlibrc=not flags.pop("no_matplotlibrc"),
            )
            if appearance != Appearance() and not (always_draws or flags["plot"]):
                raise InputError("the flags that say how a plot looks need --plot")
            with drawn_with(appearance):
                return command(**flags)

        return click.option("--plot", type=OUTPUT_FILE, help=help)(_figure_flags(with_appearance))

    return decorate


plot_option = plot_options(
    "Draw here: .png, .pdf or .svg. By default, a PNG named after the output or the command.",
    always_draws=True,
)

TRANSFER_OPTIONS = ("recoil", "destruction_probability", "absorption_depth")
MONTE_CARLO_OPTIONS = ("photons", "seed", "core_skipping")
transfer_options = _together(
    click.option("--recoil/--no-recoil", default=True, help="Include atomic recoil (default)."),
    click.option("--destruction-probability", type=float, help="Use this p_d, not the cloud's."),
    click.option("--absorption-depth", type=float, help="Use this tau_abs, not the cloud's."),
    click.option("--photons", type=float, metavar="N", help="Monte Carlo: how many photons."),
    click.option("--seed", type=int, help="Monte Carlo: the seed, 0 by default."),
    click.option(
        "--core-skipping",
        type=float,
        metavar="X_CRIT",
        help="Monte Carlo: skip the line core. Faster, but biased; off by default, "
        "except in a cube.",
    ),
)

READING_OPTIONS = ("columns", "units", "log10", "sheet", "decimal", "encoding")
reading_options = _together(
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="OURS=THEIRS",
        callback=_pairs,
        help="Take one of our columns from the file's column of this name, or position from 1.",
    ),
    click.option(
        "--unit",
        "units",
        multiple=True,
        metavar="OURS=UNIT",
        callback=_pairs,
        help="The unit of a column, if the file does not state it.",
    ),
    click.option(
        "--log10",
        multiple=True,
        metavar="OURS",
        callback=lambda _, __, names: list(names),
        help="This column holds logarithms.",
    ),
    click.option("--sheet", callback=_name_or_number, help="Which table, if the file has several."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if unclear."),
    click.option("--encoding", help="The code page, if the file is not Unicode."),
)

block_option = click.option(
    "--block", callback=_name_or_number, help="Which process, in an LXCat file."
)

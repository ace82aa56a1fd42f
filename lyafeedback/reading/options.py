"""The options that every reader takes, and how a message tells the user to give them."""

import os
from collections.abc import Mapping, Sequence
from shlex import quote
from typing import TypedDict

from atomic.errors import InputError

PathLike = str | os.PathLike[str]
Choice = str | int | None  # of one among several, by name or by number from 1


class ReadOptions(TypedDict, total=False):
    """Keyword options of the readers. None stands for an option that is not given."""

    columns: Mapping[str, Choice] | None
    """Our name -> the file's column name or 1-based position; "none" if it has no such column."""
    units: Mapping[str, str] | None
    """Our name -> unit, for columns whose unit the file does not state."""
    log10: Sequence[str] | None
    """Our names of the columns that hold base-10 logarithms."""
    sheet: Choice
    """Name or 1-based number of the table, in a file that holds several."""
    decimal: str | None
    """The decimal mark, "." or ",", where the numbers leave it open."""
    encoding: str | None
    """The code page of a text file that is not Unicode."""


def check_options(options: ReadOptions, keys: Sequence[str], numeric: Sequence[str]) -> None:
    """Refuse unknown keywords and malformed values before any file is opened."""
    if unknown := set(options) - set(ReadOptions.__annotations__):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if options.get("decimal") not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {options.get('decimal')!r}")
    if isinstance(options.get("log10"), str):
        raise InputError(f"log10 must be a list of names, such as [{options.get('log10')}]")
    named = {"columns": options.get("columns"), "units": options.get("units")}
    for option, names in (*named.items(), ("log10", options.get("log10"))):
        allowed = keys if option == "columns" else numeric
        if strange := [name for name in names or () if name not in allowed]:
            raise InputError(f"{option}: {strange[0]!r} is not one of {', '.join(allowed)}")


def how_to_give(option: str, value: str = "") -> str:
    """Name an option in both of its forms."""
    key, flag = f"{option}: {value}".strip(": "), f"--{option.replace('_', '-')} {value}"
    return f"give {key} in the config or {flag.strip()}"


def how_to_map(key: str, name: str = "NAME") -> str:
    return f"give columns: {{{key}: {name}}} in the config or --column {quote(f'{key}={name}')}"


def how_to_set_unit(key: str, unit: str) -> str:
    return f"give units: {{{key}: {unit}}} in the config or --unit {quote(f'{key}={unit}')}"


def how_to_set_log(key: str) -> str:
    return f"give log10: [{key}] in the config or --log10 {key}"

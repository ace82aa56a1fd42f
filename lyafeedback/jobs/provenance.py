"""Say where a table came from."""

from collections.abc import Iterable, Mapping
from typing import Any

from astropy.table import Table

from atomic.stored import FORMAT_VERSION
from lyafeedback import __version__
from lyafeedback.jobs.messages import accounts


def stamp(
    table: Table,
    settings: Mapping[str, Any],
    inputs: Mapping[str, str],
    sources: Iterable[str] = (),
) -> Table:
    """Record the versions, the settings, and the inputs' hashes and sources in the table's meta.

    ``reading`` says which columns of users' files became which of ours.
    There is no date and no machine's name, so that two runs give identical files.
    """
    own = [table.meta.get("source"), *table.meta.get("sources", [])]
    table.meta |= {
        "format_version": FORMAT_VERSION,
        "lyafeedback_version": __version__,
        "settings": dict(settings),
        "inputs": dict(inputs),
        "sources": list(dict.fromkeys(filter(None, [*own, *sources]))),
    }
    own = table.meta.get("reading", [])
    if reading := [*([own] if isinstance(own, str) else own), *accounts()]:
        table.meta["reading"] = list(dict.fromkeys(reading))
    return table

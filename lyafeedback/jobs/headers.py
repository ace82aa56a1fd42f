"""Read what our tables record of themselves, without their rows."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path
from typing import Any

from astropy.table.meta import get_header_from_yaml

OWN_TABLE = re.compile(r"results/.*\.ecsv")


def stored_meta(path: str | Path) -> dict[str, Any]:
    """Return the meta of an ECSV table that a job wrote."""
    with Path(path).open(encoding="utf-8") as stream:
        header = [line[2:].rstrip("\n") for line in takewhile(lambda line: line[0] == "#", stream)]
    return dict(get_header_from_yaml(header[1:])["meta"])


def with_upstream(paths: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return the meta of these tables, and of all from which they were made, by path."""
    found: dict[str, dict[str, Any]] = {}
    waiting = list(paths)
    for path in waiting:
        if path not in found:
            found[path] = stored_meta(path)
            # A user's own file may lie in results/ too, but then it is named in the settings.
            own = str(found[path]["settings"])
            waiting += [p for p in found[path]["inputs"] if OWN_TABLE.fullmatch(p) and p not in own]
    return found

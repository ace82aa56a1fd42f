"""The download formats of atomic databases: LXCat, CollisionDB and Cloudy."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.raw import RawTable, describe, shown
from lyafeedback.reading.rows_to_columns import Header, collect
from lyafeedback.reading.splitting import SPACES, split_rows

_KINDS = ("ELASTIC", "EFFECTIVE", "EXCITATION", "IONIZATION", "ATTACHMENT", "MOMENTUM", "ROTATION")
_DASHES = re.compile(r"\s*-{5,}\s*")
_ENTRY = re.compile(r"(SPECIES|PROCESS|COMMENT|COLUMNS|DATABASE):\s*(.*)")


def is_lxcat(lines: Sequence[str]) -> bool:
    top = [line.strip() for line in lines[:2000]]
    has_process = any(line in _KINDS or line.startswith("PROCESS:") for line in top)
    return has_process and any(map(_DASHES.fullmatch, top))


def read_lxcat(path: Path, lines: Sequence[str], block: int | str | None) -> RawTable:
    """Read one block, chosen by its number or by a piece of its title."""
    blocks = _lxcat_blocks(path, lines)
    titles = [entries.get("PROCESS") or entries.get("KIND", "") for entries, _, _ in blocks]
    wish = "" if block is None else str(block).lower()
    by_title = [i for i, title in enumerate(titles) if wish in title.lower()]
    chosen = [i for i in range(len(titles)) if i + 1 == int(wish)] if wish.isdecimal() else by_title
    if len(chosen) != 1:
        problem = f"holds {len(blocks)} cross-sections"
        problem += "" if block is None else f", and block {block!r} does not single one out"
        choices = "".join(f"\n{number:4}  {title}" for number, title in enumerate(titles, 1))
        raise InputError(f"{path} {problem}. To pick one, {how_to_give('block', 'N')}:{choices}")
    entries, first, end = blocks[chosen[0]]
    # The format is in eV and m² even where a block does not repeat that.
    labels = entries.get("COLUMNS", "Energy (eV) | Cross section (m2)").split("|")
    table = _numbers(path, lines, first, end, Header([x.strip() for x in labels]))
    about = [entries.get("DATABASE", ""), titles[chosen[0]], entries.get("COMMENT", "")]
    table.source = describe(["LXCat", *about])
    electrons = "KIND" in entries or entries.get("SPECIES", "").lower().startswith("e /")
    table.projectile = "e" if electrons else ""
    table.frame = "laboratory" if electrons else "centre_of_mass"
    return table


def _lxcat_blocks(path: Path, lines: Sequence[str]) -> list[tuple[dict[str, str], int, int]]:
    """Each block's entries, and the indices between which it has its numbers."""
    blocks, entries, database = [], dict[str, str](), dict[str, str]()
    first = None
    for index, line in enumerate(map(str.strip, lines)):
        if _DASHES.fullmatch(line):
            if first is not None:
                blocks.append((database | entries, first, index))
                entries, first = {}, None
            elif entries.keys() & {"KIND", "PROCESS"}:
                first = index + 1
        elif first is not None:
            continue
        elif line in _KINDS:
            entries = {"KIND": " ".join([line, *map(str.strip, lines[index + 1 : index + 2])])}
        elif match := _ENTRY.match(line):
            if match[1] == "DATABASE":
                database = {"DATABASE": match[2]}
            elif match[1] == "SPECIES" and "KIND" not in entries:
                entries = {"SPECIES": match[2]}
            else:
                entries[match[1]] = f"{entries.get(match[1], '')} {match[2]}".strip()
        elif len(words := line.split()) == 2 and all(map(is_number, words)) and not entries:
            raise InputError(f"{path}, line {index + 1}: {shown(line)} is outside every block")
    if first is not None or not blocks:
        raise InputError(f"{path}, line {first or len(lines)}: the LXCat block is not closed")
    return blocks


def _numbers(path: Path, lines: Sequence[str], first: int, end: int, header: Header) -> RawTable:
    table = collect(path, header, split_rows(path, enumerate(lines[first:end], first + 1), SPACES))
    table.ordered = True
    return table


def read_collisiondb(path: Path, lines: Sequence[str]) -> RawTable:
    """Read a JSON header, a line of dashes, and columns of value:error."""
    rule = next((i for i, line in enumerate(lines) if _DASHES.fullmatch(line)), len(lines))
    try:
        about = json.loads("\n".join(lines[:rule]))
        about |= about.get("json_data", {})
        labels = [str(column["name"]) for column in about["columns"]]
        units = [str(column.get("units") or "") for column in about["columns"]]
        references = [f"doi:{ref['doi']}" for ref in about.get("refs", {}).values() if "doi" in ref]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is JSON, but has no CollisionDB header with columns") from error
    table = _numbers(path, lines, rule + 1, len(lines), Header(labels, units))
    reaction = str(about.get("reaction", ""))
    table.source = describe([f"CollisionDB {about.get('qid', '')}", reaction, *references])
    table.projectile = "e" if "e-" in reaction.replace("->", "→").split("→")[0].split() else ""
    frames = {"com": "centre_of_mass", "target": "either_laboratory"}
    table.frame = frames.get(str(about.get("frame")).lower(), "unstated")
    if table.projectile and table.frame != "centre_of_mass":
        table.frame = "laboratory"
    absent = np.any([column.cells == "*" for column in table.columns], axis=0)
    table.leave_out(absent, "marked with * as having no value")
    return table


def without_cloudy_markers(lines: list[str]) -> list[str]:
    """Blank the version number that opens a Cloudy data file, and the text after its stars."""
    first = next((i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#")), 0)
    if not re.fullmatch(r"[\d\s]+(?://|#).*magic.*", lines[first], re.IGNORECASE):
        return lines
    end = next((i for i, line in enumerate(lines) if line.startswith("*****")), len(lines))
    return [*lines[:first], "", *lines[first + 1 : end]]

"""Tables that are stored as named arrays: HDF5 and NumPy's npz."""

import io
import math
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from lyafeedback.reading.attributes import Attributes, take_attributes
from lyafeedback.reading.binary import from_astropy, reading_as
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.options import Choice
from lyafeedback.reading.raw import RawTable, check_size, choose_table

_EDGES = re.compile(r"(?i)r|radi(us|i)|.*(edge|face|bound|bin).*")
_SHARED_GROUPS = ("units", ".+units", "header", "parameters", "cosmology")  # by precedence


def read_hdf5(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    with reading_as(path, "HDF5"):
        import h5py

        file, names = h5py.File(io.BytesIO(data)), list[str]()
        file.visit(names.append)
        arrays = {n: file[n] for n in names if getattr(file[n], "shape", None) is not None}
        arrays = {name: array for name, array in arrays.items() if "__table_" not in name}
        name, table = _chosen_table(path, arrays, sheet, known)
        members = {column.array or column.label for column in table.columns}
        own = {} if name in arrays else {key: file[name][key].attrs for key in members}
        shared = shared_attributes(file[name])
        stated = (key for _, group in shared for key in group if known.knows(key))
        table.skipped |= {key: "" for key in stated if key not in members}
        take_attributes(table, own, shared)
        return table


def read_npz(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    with reading_as(path, "npz"), np.load(io.BytesIO(data), allow_pickle=False) as archive:
        check_size(path, size=sum(member.file_size for member in archive.zip.infolist()))
        arrays = dict(archive)
        # There are no attributes, so units stand in arrays of their own.
        about = {k: v for k, v in arrays.items() if not v.ndim or "unit" in k.lower()}
        arrays = {k: v for k, v in arrays.items() if "unit" not in k.lower()}
        table = _chosen_table(path, arrays, sheet, known)[1]
        take_attributes(table, {}, [(path.name, about)])
        return table


def shared_attributes(node: Any) -> list[tuple[str, Attributes]]:
    """What an HDF5 node, the groups around it and the file's header say, nearest first."""
    nodes = [node]
    while nodes[-1].name != "/":
        nodes.append(nodes[-1].parent)
    beside = [(key, group) for group in nodes if hasattr(group, "keys") for key in group]
    for pattern in _SHARED_GROUPS:
        nodes += [group[key] for key, group in beside if re.fullmatch(pattern, key.lower())]
    found: list[tuple[str, Attributes]] = []
    for each in nodes:
        members = each.items() if hasattr(each, "keys") else ()
        # A lone number in a group such as /Units is as good as an attribute.
        start = "unit " if each.name.lower().endswith("units") else ""
        lone = {k: array[()] for k, array in members if getattr(array, "shape", None) == ()}
        said = (lone | dict(each.attrs)).items()
        found.append((each.name, {start * ("unit" not in k.lower()) + k: v for k, v in said}))
    return found


def _chosen_table(
    path: Path, arrays: Mapping[str, Any], sheet: Choice, known: Vocabulary
) -> tuple[str, RawTable]:
    """A table is an array with named fields, or the arrays of a group that have one length."""
    found: dict[str, list[str]] = {}
    for name, array in arrays.items():
        group, _, last = name.rpartition("/")
        if _length(array):
            fields = array.dtype.names
            found.setdefault(name if fields else group or "/", []).extend(fields or [last])
    name = list(found)[choose_table(path, [(n, known.count(found[n])) for n in found], sheet)]
    if name in arrays:
        check_size(path, size=arrays[name].nbytes, rows=_length(arrays[name]))
        if isinstance(records := arrays[name], np.ndarray):
            table = from_astropy(path, Table(records.ravel()))
        else:  # astropy finds its own units and masks only by way of the file
            table = from_astropy(path, Table.read(records.file, path=name, format="hdf5"))
    else:
        start = "" if name == "/" else f"{name}/"
        members = {k.removeprefix(start): v for k, v in arrays.items() if k.startswith(start)}
        table = _from_group(path, {k: v for k, v in members.items() if "/" not in k}, known)
    labels = {column.array or column.label for column in table.columns}
    for other, array in arrays.items():
        last = other.rpartition("/")[2]
        if array.dtype.kind in "iuf" and last not in labels | table.skipped.keys():
            table.skipped[other] = ""
    return name, table


def _from_group(path: Path, arrays: Mapping[str, Any], known: Vocabulary) -> RawTable:
    """Make a table of the arrays of one length: that which most arrays with known names have.

    An array of zones' edges is one longer, and becomes two columns.
    """
    votes: Counter[int] = Counter()
    for name, array in arrays.items():
        if length := _length(array):
            weight = (1 + 1000 * known.knows(name)) * (2 if length > 1 else 1)
            has_zones = length > 2 and length - 1 in map(_length, arrays.values())
            votes[length - bool(has_zones and _EDGES.fullmatch(name))] += weight
    rows = max(votes, key=votes.__getitem__)
    columns, origins, skipped = {}, {}, {}
    for name, array in arrays.items():
        if _length(array) == rows or (math.prod(array.shape) == 1 and known.knows(name)):
            check_size(path, size=array.nbytes, rows=rows)
            columns[name] = np.broadcast_to(np.ravel(array[...]), rows)
        elif _length(array) == rows + 1 and _EDGES.fullmatch(name):
            for side, part in ("inner", np.s_[:-1]), ("outer", np.s_[1:]):
                columns[f"{name}_{side}"] = array[...].ravel()[part]
                origins[f"{name}_{side}"] = name
        elif array.dtype.kind in "iuf":
            skipped[name] = f"has the shape {array.shape}, not one value for each of {rows} rows"
    table = from_astropy(path, Table(columns))
    table.skipped = skipped
    for column in table.columns:
        column.array = origins.get(column.label, "")
    return table


def _length(array: Any) -> int:
    """The length of a vector, be it a row or a column of a matrix; 0 for any other array."""
    longest = max(array.shape, default=0)
    return longest if longest == math.prod(array.shape) else 0

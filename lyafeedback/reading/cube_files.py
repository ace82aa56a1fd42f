"""The named arrays of a cube's file, in HDF5, FITS or npz, and what the file says about them."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.arrays import shared_attributes
from lyafeedback.reading.attributes import Attributes
from lyafeedback.reading.binary import reading_as

_FITS_STRUCTURE = re.compile(
    r"SIMPLE|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BSCALE|BZERO|CHECKSUM|DATASUM"
)


@dataclass
class StoredArrays:
    """An open file. Its arrays are read only when they are indexed."""

    arrays: dict[str, Any]
    own: dict[str, Attributes] = field(default_factory=dict)  # the attributes of each array
    shared: list[tuple[str, Attributes]] = field(default_factory=list)  # of groups and headers
    # Whether the file says that x is the last of an array's three axes, as a FITS image's WCS does.
    x_is_last: bool = False


@contextmanager
def open_arrays(path: Path) -> Iterator[StoredArrays]:
    """Open a file of arrays. Its content tells the format."""
    formats = {
        b"\x89HDF": ("HDF5", _hdf5),
        b"SIMPLE": ("FITS", _fits),
        b"PK": ("npz", _npz),
    }
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    with stream:
        for mark, (kind, opener) in formats.items():
            if stream.peek(8).startswith(mark):
                with reading_as(path, kind):
                    file, stored = opener(path, stream)
                with file:
                    yield stored
                return
    raise InputError(f"{path} is not an HDF5, FITS or npz file")


def _hdf5(path: Path, stream: BinaryIO) -> tuple[Any, StoredArrays]:
    import h5py

    file, names = h5py.File(stream), list[str]()
    file.visit(names.append)
    names = [name for name in names if getattr(file[name], "shape", None) is not None]
    endings = Counter(name.rpartition("/")[2] for name in names)
    labels = {n: n if endings[end := n.rpartition("/")[2]] > 1 else end for n in names}
    arrays = {label: file[name] for name, label in labels.items()}
    largest = max(arrays.values(), key=lambda array: array.size, default=file)
    own: dict[str, Attributes] = {label: dict(array.attrs) for label, array in arrays.items()}
    return file, StoredArrays(arrays, own, shared_attributes(largest.parent))


def _fits(path: Path, stream: BinaryIO) -> tuple[Any, StoredArrays]:
    from astropy.io import fits

    file = fits.open(stream, lazy_load_hdus=False)
    stored, said = StoredArrays({}), dict[str, Any]()
    for card in file[0].header.cards:
        if card.keyword in ("COMMENT", "HISTORY"):
            said.setdefault("comment", []).append(card.value)
        elif not _FITS_STRUCTURE.fullmatch(card.keyword) and card.keyword != "BUNIT":
            # By the FITS standard, a keyword's unit opens its comment, in square brackets.
            unit = re.match(r"\s*\[(.*?)\]", card.comment)
            said[card.keyword] = f"{card.value} {unit[1]}" if unit else card.value
    for number, hdu in enumerate(file):
        if not hdu.is_image or hdu.data is None:
            continue
        header, name = hdu.header, hdu.header.get("EXTNAME") or hdu.header.get("BTYPE", "PRIMARY")
        name = re.sub("^N_", "n_", name)  # FITS writes names in capitals, and N_HI is a column
        name = f"{name} {number}" if name in stored.arrays else name
        stored.arrays[name] = hdu.data
        stored.own[name] = {"unit": header["BUNIT"]} if "BUNIT" in header else {}
        if hdu.data.ndim == 3 and "CDELT1" in header:
            steps = {header.get(f"CDELT{axis}", header["CDELT1"]) for axis in (1, 2, 3)}
            if not np.allclose(list(steps), abs(header["CDELT1"]), atol=0):
                raise InputError(f"{path}: the CDELT of {name} must be equal and above 0")
            stored.x_is_last = not str(header.get("CTYPE1", "")).lower().startswith("z")
            if "SIZE" not in said and "CUNIT1" in header:
                side = header["CDELT1"] * header["NAXIS1"]
                said["SIZE"] = f"{side} {header['CUNIT1']}"
    stored.shared = [(path.name, said)]
    return file, stored


def _npz(path: Path, stream: BinaryIO) -> tuple[Any, StoredArrays]:
    file = np.load(stream, allow_pickle=False)
    arrays = dict(file)
    # There are no attributes, so units stand in arrays of their own, such as size_unit.
    said = {k: v for k, v in arrays.items() if not v.ndim or "unit" in k.lower()}
    arrays = {k: v for k, v in arrays.items() if "unit" not in k.lower() and v.dtype.kind != "U"}
    return file, StoredArrays(arrays, shared=[(path.name, said)])

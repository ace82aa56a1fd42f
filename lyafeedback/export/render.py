"""Fill the C and Fortran templates with the table's own formulas, atomic data and networks."""

import re
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from cloudmodel.gas.cloud import CAVITY_FIELDS, FIELDS
from cloudmodel.physics.options import AtomicSource
from cloudmodel.table.atomic_rows import COLUMNS, SLOPING, atomic_rows, grid_position
from cloudmodel.table.features import GROUPS
from cloudmodel.table.formulas import LIMIT_BITS, NOT_GIVEN, Frame, finished, prepared
from cloudmodel.table.network import shipped_networks
from cloudmodel.table.regimes import LAYERS, REGIMES, layouts
from cloudmodel.table.tracing import PYTHON, Traced, written
from lyafeedback import __version__

_TEMPLATES = {"c": "lyafeedback.c.jinja", "fortran": "lyafeedback.f90.jinja"}
# How each language writes a traced operation, a number and an element of an array.
_DIALECTS = {
    "c": (
        PYTHON
        | {
            "absolute": "fabs({})",
            "minimum": "{0} > {1} ? {1} : {0}",
            "maximum": "{0} < {1} ? {1} : {0}",
            "where": "{} ? {} : {}",
            "bitwise_and": "{} && {}",
            "bitwise_or": "{} || {}",
            "logical_not": "!{}",
        },
        "{!r}",
        "{}[{}]",
    ),
    "fortran": (
        PYTHON
        | {
            "cbrt": "{}**(1 / 3.0_dp)",
            "minimum": "min({}, {})",
            "maximum": "max({}, {})",
            "where": "merge({1}, {2}, {0})",
            "equal": "{0} <= {1} .and. {0} >= {1}",  # compilers warn of == between reals
            "bitwise_and": "{} .and. {}",
            "bitwise_or": "{} .or. {}",
            "logical_not": ".not. {}",
        },
        "{!r}_dp",
        "{}({})",
    ),
}
# The fields of C's lya_force_multiplier, and those before the results in Fortran's, are fixed.
_FIRST_FIELDS = list(FIELDS).index("redshift") + 1
# The limits of the diffusion theory. Programs may still name them, but they are never set.
_RETIRED_BITS = {"thin": 0, "fast": 1, "dusty": 2, "destructive": 4}
_LINE_WIDTH = 120
# Standard Fortran allows a statement 255 continuation lines.
_FORTRAN_LINES = 250


def source_code(language: str, atomic_data: AtomicSource = "default") -> str:
    """Return a self-contained "c" (C99) or "fortran" (2008) file that computes p_d and M_F.

    >>> "int lya_force_multiplier(" in source_code("c", "nebrin2025")
    True
    """
    if language not in _TEMPLATES:
        raise InputError(f"language must be {' or '.join(_TEMPLATES)}, not {language!r}")
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"lines": _lines, "statements": _statements, "dp": _fortran_double}
    data = load_atomic_data(atomic_data)
    template = environment.get_template(_TEMPLATES[language])
    return template.render(_context(data) | _formulas(language, data))


def _context(data: AtomicData) -> dict[str, Any]:
    rows, weights = atomic_rows(data), shipped_networks()
    fields = [_field(name) for name in FIELDS]
    return {
        "version": __version__,
        # The name may be a path, and it must not end the comment that holds it.
        "data_name": re.sub(r"[^\w ,.+/-]", "_", data.name, flags=re.ASCII)[-60:],
        "fields": fields,
        "first_fields": fields[:_FIRST_FIELDS],
        "later_fields": fields[_FIRST_FIELDS:],
        "limits": {name: 2**bit for name, bit in LIMIT_BITS.items()},
        "retired_limits": {name: 2**bit for name, bit in _RETIRED_BITS.items()},
        "cavity_fields": CAVITY_FIELDS,
        "steps": len(rows.values) - 1,
        "columns": COLUMNS,
        "values": [_shortened(value, 12) for value in rows.values.flat],
        "sloping": SLOPING.tolist(),
        "networks": [
            [_shortened(float(weight), 7) for weight in matrix.flat] for matrix in weights
        ],
        "layouts": layouts(),
        "layers": LAYERS,
        "group_count": GROUPS,
        "widest": max(regime.width for regime in REGIMES),
    }


def _formulas(language: str, data: AtomicData) -> dict[str, Any]:
    """The statements of each stage, and what they assign."""
    operations, number, element = _DIALECTS[language]

    def array(name: str, count: int) -> list[Any]:
        return [Traced(element.format(name, k)) for k in range(count)]

    def stage(*targets: tuple[Any, Any]) -> dict[str, Any]:
        statements, names = written([value for _, value in targets], operations, number)
        places = [place.operation for place, _ in targets]
        return {"statements": statements, "results": list(zip(places, names, strict=True))}

    constants = atomic_rows(data).constants
    cloud: Any = SimpleNamespace(**{name: Traced(name) for name in FIELDS})
    ready = prepared(cloud, NOT_GIVEN, NOT_GIVEN, 1.0, constants, array("row", COLUMNS))
    frame = array("frame", len(Frame._fields))
    shares = [regime.share(ready.seen.gates) for regime in REGIMES]
    output: Any = Traced("output")
    return {
        "frame_size": len(frame),
        "locating": stage((Traced("position"), grid_position(cloud.temperature, constants))),
        "preparing": stage(
            *zip(array("groups", GROUPS), ready.seen.groups, strict=True),
            *zip(array("shares", len(shares)), shares, strict=True),
            *zip(frame, ready.frame, strict=True),
            (Traced("flags"), ready.flags),
            (Traced("p_d"), ready.destruction),
        ),
        "finishing": stage((Traced("m_f"), finished(output, Frame(*frame)))),
    }


def _field(name: str) -> dict[str, Any]:
    field = FIELDS[name]
    return {
        "name": name,
        "unit": field.unit,
        "requirement": field.requirement.removesuffix(f" {field.unit}"),
        "default": field.default,
        "above": ">" if field.exclusive_minimum else ">=",
        "minimum": float(field.minimum),
        "maximum": float(field.maximum) if np.isfinite(field.maximum) else None,
    }


def _shortened(value: float, digits: int) -> str:
    """Write a real number to so many digits, in as few letters as both languages allow."""
    text = f"{value:.{digits}g}".replace("e-0", "e-").replace("e+", "e")
    return re.sub(r"^(-?)0\.", r"\1.", text) if "." in text or "e" in text else f"{text}."


def _fortran_double(value: float) -> str:
    return f"{float(value)!r}_dp"


def _lines(values: Iterable[Any], suffix: str = "") -> list[list[str]]:
    """The values as text, in equal groups that each fit on a line."""
    # Fortran's d makes a number with an exponent double, in fewer letters than its kind would.
    texts = [
        v.replace("e", "d") if suffix == "_dp" and "e" in v else v + suffix
        for v in map(str, values)
    ]
    count = _LINE_WIDTH // (max(map(len, texts)) + 1)
    return [texts[start : start + count] for start in range(0, len(texts), count)]


def _statements(values: Iterable[Any], suffix: str = "") -> list[list[list[str]]]:
    """The `_lines`, in groups that each fit in a Fortran statement."""
    lines = _lines(values, suffix)
    return [lines[start : start + _FORTRAN_LINES] for start in range(0, len(lines), _FORTRAN_LINES)]

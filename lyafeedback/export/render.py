"""Fill the C and Fortran templates with the library's own constants and tables."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from atomic.dataset import AtomicData, load_atomic_data, log_line_destruction
from atomic.errors import InputError
from cloudmodel import destruction, line, parameters, validity
from cloudmodel.cloud import FIELDS, Cloud
from cloudmodel.table import fused
from cloudmodel.table.reduced import grid
from cloudmodel.table.reduced.stored import shipped_table
from lyafeedback import __version__

_TEMPLATES = {"c": "lyafeedback.c.jinja", "fortran": "lyafeedback.f90.jinja"}
_LINE_WIDTH = 120
# Standard Fortran allows a statement 255 continuation lines.
_FORTRAN_LINES = 250


def source_code(language: str, atomic_data: parameters.AtomicSource = "default") -> str:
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
    template = environment.get_template(_TEMPLATES[language])
    return template.render(_context(load_atomic_data(atomic_data)))


def _context(data: AtomicData) -> dict[str, Any]:
    table = shipped_table()
    return {
        "version": __version__,
        # The name may be a path, and it must not end the comment that holds it.
        "data_name": re.sub(r"[^\w ,.+/-]", "_", data.name, flags=re.ASCII)[-60:],
        "fields": [_field(name) for name in FIELDS],
        "limits": fused.LIMITS,
        "rate_densities": fused.RATE_DENSITIES,
        "data": data,
        "temperatures": data.temperature.tolist(),
        "rates": fused.rates_by_density(data).T.ravel().tolist(),
        "log_lines": log_line_destruction(data).tolist(),
        "least_log_lines": fused.LEAST_LOG_LINES,
        "modes": table.all_modes().ravel().tolist(),
        "mode_rows": table.modes.view(np.int32).reshape(len(table.modes), -1).tolist(),
        "late_modes": table.late_modes.view(np.int32).tolist(),
        "weights": [np.format_float_scientific(w, trim="0") for w in table.weights.ravel()],
        "grid": grid,
        "line": line,
        "destruction": destruction,
        "parameters": parameters,
        "validity": validity,
    }


def _field(name: str) -> dict[str, Any]:
    field = FIELDS[name]
    return {
        "name": name,
        "unit": field.unit,
        "requirement": field.requirement.removesuffix(f" {field.unit}"),
        "default": getattr(Cloud, name, None),
        "above": ">" if field.exclusive_minimum else ">=",
        "minimum": float(field.minimum),
        "maximum": float(field.maximum) if np.isfinite(field.maximum) else None,
    }


def _fortran_double(value: float) -> str:
    return f"{float(value)!r}_dp"


def _lines(values: Iterable[Any], suffix: str = "") -> list[list[str]]:
    """The values as text, in equal groups that each fit on a line."""
    texts = [f"{value}{suffix}" for value in values]
    count = _LINE_WIDTH // (max(map(len, texts)) + 1)
    return [texts[start : start + count] for start in range(0, len(texts), count)]


def _statements(values: Iterable[Any], suffix: str = "") -> list[list[list[str]]]:
    """The `_lines`, in groups that each fit in a Fortran statement."""
    lines = _lines(values, suffix)
    return [lines[start : start + _FORTRAN_LINES] for start in range(0, len(lines), _FORTRAN_LINES)]

"""The table of `lyafeedback cloud`: the input's columns, followed by the results."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Column, Table

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError, ValidityWarning
from cloudmodel.cloud import FIELDS, Cloud
from cloudmodel.clusters import SIGMA_UNIT
from cloudmodel.feedback import Stars
from cloudmodel.multiplier import force_multiplier
from cloudmodel.parameters import transfer_parameters
from lyafeedback.cli.options import READING_OPTIONS, TRANSFER_OPTIONS, flag, given
from lyafeedback.cli.transfer import announce_cost, flag_fields, require_fields, solver_options

_MONTE_CARLO_RESULTS = [
    name + suffix
    for name in ("force_multiplier", "escape_fraction", "trapping_time")
    for suffix in ("", "_error")
]


def cloud_table(path: Path | None, flags: dict[str, Any]) -> Table:
    """Return the clouds of the file and the flags, with their results."""
    options = solver_options(flags["method"], flags)
    stars = Stars(population=flags["population"])
    table, fields = _inputs(path, flags)
    data, cloud = load_atomic_data(flags["atomic_data"]), Cloud(**fields)
    solved = _solved(cloud, flags["method"], data, options)
    parameters = transfer_parameters(cloud, data, **given(options, TRANSFER_OPTIONS))
    multiplier = solved.pop("force_multiplier")
    # Monte Carlo noise can leave a weak force below zero, and then there is no limit to give.
    limit = np.ma.masked_where(multiplier < 0, stars.sigma_star_min(np.abs(multiplier)))
    results = {
        "force_multiplier": multiplier,
        "destruction_probability": parameters.destruction_probability,
        "sigma_star_min": Table.MaskedColumn(limit, unit=SIGMA_UNIT),
        **solved,
        "absorption_depth": parameters.absorption_depth,
        "a_tau": parameters.a_tau,
    }
    _make_room(table, list(results))
    table.add_columns(list(results.values()), names=list(results))
    return table


def _inputs(path: Path | None, flags: dict[str, Any]) -> tuple[Table, dict[str, Any]]:
    reading = given(flags, READING_OPTIONS)
    fields: dict[str, Any] = {}
    if path is None:
        if reading:
            raise InputError("the flags that say how to read a file need a TABLE")
        table = Table()
    else:
        from lyafeedback.reading.clouds import read_clouds

        table, fields = read_clouds(path, **reading)
    rows = len(table) if path else 1
    for name, value in flag_fields(flags).items():
        if name in fields:
            raise InputError(f"{name} is given twice: by {flag(name)}, and as a column of {path}")
        _make_room(table, [name])
        fields[name] = np.full(rows, value)
        table[name] = Column(fields[name], unit=FIELDS[name].unit or None)
    require_fields(fields, f", or a column of that name in {path or 'a TABLE'}")
    return table, fields


def _make_room(table: Table, names: list[str]) -> None:
    """Rename the input's columns that have one of these names."""
    taken = [name for name in names if name in table.colnames]
    for name in taken:
        renamed = f"{name}_input"
        while renamed in table.colnames:
            renamed += "_input"
        table.rename_column(name, renamed)
    if taken:
        warnings.warn(
            f"the input's {', '.join(taken)} played no part, and got the ending _input",
            ValidityWarning,
            stacklevel=2,
        )


def _solved(cloud: Cloud, method: str, data: AtomicData, options: dict[str, Any]) -> dict[str, Any]:
    if method == "series":
        from cloudmodel.series import solve

        return dict(vars(solve(cloud, data, progress=True, **options)))
    if method == "montecarlo":
        return _simulated(cloud, data, options)
    return {"force_multiplier": force_multiplier(cloud, method, data, **options)}


def _simulated(cloud: Cloud, data: AtomicData, options: dict[str, Any]) -> dict[str, Any]:
    from cloudmodel.montecarlo import estimate_seconds, simulate

    columns = np.broadcast_arrays(*(getattr(cloud, name) for name in FIELDS))
    clouds = [Cloud(**dict(zip(FIELDS, row, strict=True))) for row in zip(*columns, strict=True)]
    seconds = 0.0
    for row, one in enumerate(clouds, 1):  # every row is checked before any is run
        try:
            seconds += estimate_seconds(one, data, **options)
        except InputError as error:
            raise InputError(f"cloud {row}: {error}" if len(clouds) > 1 else error) from None
    announce_cost(seconds)
    runs = [simulate(one, data, progress=True, **options) for one in clouds]
    return {name: np.array([getattr(run, name) for run in runs]) for name in _MONTE_CARLO_RESULTS}

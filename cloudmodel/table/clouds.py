"""M_F from the table for any array of clouds, and from the solver for those outside it."""

import math
from typing import Any

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.physics.destruction import Mask
from cloudmodel.physics.options import Options
from cloudmodel.table.atomic_rows import atomic_rows, grid_position
from cloudmodel.table.formulas import (
    LIMIT_BITS,
    NOT_GIVEN,
    Prepared,
    finished,
    prepared,
)
from cloudmodel.table.network import Networks, blended_output, shipped_networks
from cloudmodel.validity.methods import warn_of_counts

# NumPy serves up to this many clouds, which take it less time than loading the compiled kernel
# does.
_MOST_IN_NUMPY = 20_000


def cloud_multiplier(cloud: Cloud, data: AtomicData, options: Options) -> Floats:
    """Return M_F, with one warning of all limits."""
    results, counts = tabulated(cloud, data, options)
    if counts["outside_table"]:
        from cloudmodel.transfer.clouds import solve_each  # numba is slow to import

        outside = np.isnan(results)
        fields = {n: np.broadcast_to(getattr(cloud, n), results.shape)[outside] for n in FIELDS}
        picked = options.at(results.shape, outside)
        totals, unconverged = solve_each(
            Cloud(**fields), data, picked, progress=True, force_only=True
        )
        results[outside], counts["unconverged"] = totals[0], int(unconverged.sum())
    warn_of_counts(counts, results.size, data)
    return results[()]


def tabulated(cloud: Cloud, data: AtomicData, options: Options) -> tuple[Floats, dict[str, int]]:
    """Return M_F, or NaN outside the table, and how many clouds are past each limit."""
    shape = options.shape_with(cloud)
    evaluate = in_numpy if math.prod(shape) <= _MOST_IN_NUMPY else in_kernel
    return evaluate(cloud, data, options)


def table_limits(cloud: Cloud, data: AtomicData, options: Options) -> dict[str, Mask]:
    """Return which clouds are past each of the table's limits."""
    return _masks(_prepared(cloud, data, options).flags)


def in_numpy(
    cloud: Cloud, data: AtomicData, options: Options, networks: Networks | None = None
) -> tuple[Floats, dict[str, int]]:
    """``tabulated``, by the formulas as they are written."""
    _check_again(cloud)
    ready, networks = _prepared(cloud, data, options), networks or shipped_networks()
    past = _masks(np.broadcast_to(ready.flags, options.shape_with(cloud)))
    with np.errstate(all="ignore"):  # outside the table
        results = finished(blended_output(networks, ready.seen), ready.frame)
    counts = {name: int(np.count_nonzero(clouds)) for name, clouds in past.items()}
    return np.where(past["outside_table"], np.nan, results), counts


def in_kernel(cloud: Cloud, data: AtomicData, options: Options) -> tuple[Floats, dict[str, int]]:
    """``tabulated``, in one compiled pass on all cores, that needs no memory beyond the result."""
    from cloudmodel.numerics.streaming import stream
    from cloudmodel.table.kernel import multiply_clouds, packed_tables  # numba is slow to import

    tables = packed_tables(data)

    def kernel(pieces: tuple[Floats, ...], results: Floats) -> Any:
        counts = np.zeros(len(LIMIT_BITS), np.int64)
        if not multiply_clouds(pieces, float(options.recoil), tables, results, counts):
            _check_again(cloud)
            raise InputError("a field of the cloud changed during the call")
        return counts

    results, counts = stream(kernel, [*(getattr(cloud, name) for name in FIELDS), *_given(options)])
    totals = sum(counts, np.zeros(len(LIMIT_BITS), np.int64)).tolist()
    return results, dict(zip(LIMIT_BITS, totals, strict=True))


def _check_again(cloud: Cloud) -> None:
    """An array can have changed since the cloud checked it. This names the field."""
    if cloud.shape:
        Cloud(**{name: getattr(cloud, name) for name in FIELDS})


def _given(options: Options) -> list[Any]:
    given = options.destruction_probability, options.absorption_depth
    return [np.float64(NOT_GIVEN) if value is None else value for value in given]


def _prepared(cloud: Cloud, data: AtomicData, options: Options) -> Prepared:
    rows = atomic_rows(data)
    with np.errstate(all="ignore"):  # fields that overflow end outside the table
        row = rows.row(grid_position(cloud.temperature, rows.constants))
        destruction, absorption = _given(options)
        return prepared(cloud, destruction, absorption, float(options.recoil), rows.constants, row)


def _masks(flags: Floats) -> dict[str, Mask]:
    whole = np.asarray(flags).astype(np.int32)
    return {name: (whole >> bit & 1).astype(bool) for name, bit in LIMIT_BITS.items()}

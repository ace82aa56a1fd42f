"""M_F from the table, for an array of clouds or for one cloud of plain floats."""

import threading
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numba
import numpy as np

from atomic.dataset import BUILTIN_SETS, AtomicData, load_atomic_data
from atomic.errors import InputError, ValidityWarning
from atomic.plumbing.quantities import Floats
from cloudmodel.cloud import FIELDS, Cloud
from cloudmodel.parameters import (
    ABSORPTION_DEPTH,
    DESTRUCTION_PROBABILITY,
    AtomicSource,
    common_shape,
    transfer_parameters,
)
from cloudmodel.table.fused import (
    LIMITS,
    NOT_GIVEN,
    UNSERVED,
    multiply_cloud,
    multiply_clouds,
    packed_atomic_data,
)
from cloudmodel.table.reduced.multiplier import table_or_series
from cloudmodel.table.reduced.stored import packed_table
from cloudmodel.table.streaming import stream
from cloudmodel.validity import limits_message, warn_of_counts

_COMPILING = threading.Lock()
# Row f says which limits the flags f stand for.
_FLAG_BITS = np.arange(2 * UNSERVED)[:, None] >> np.arange(len(LIMITS) + 1) & 1


def cloud_multiplier(
    cloud: Cloud, data: AtomicData, recoil: bool, destruction: Any, absorption: Any
) -> Floats:
    """Return M_F, in one compiled pass that needs no memory beyond the result."""
    fields = {name: getattr(cloud, name) for name in FIELDS}
    replacements = [
        None if value is None else field.floats(value)
        for field, value in ((DESTRUCTION_PROBABILITY, destruction), (ABSORPTION_DEPTH, absorption))
    ]
    atomic, table = packed_atomic_data(data), packed_table()

    def kernel(pieces: tuple[Floats, ...], results: Floats) -> Any:
        flag_counts = np.zeros(len(_FLAG_BITS), np.int64)
        if not multiply_clouds(pieces, float(bool(recoil)), atomic, table, results, flag_counts):
            Cloud(**fields)  # an array has changed since it was checked; this names the field
            raise InputError("a field of the cloud changed during the call")
        return flag_counts @ _FLAG_BITS

    given = [NOT_GIVEN if value is None else value for value in replacements]
    if destruction is not None or absorption is not None:
        common_shape(cloud, *given)
    results, counts = stream(kernel, [*fields.values(), *given])
    *past, unserved = sum(counts, np.zeros(len(LIMITS) + 1, np.int64)).tolist()
    warn_of_counts(dict(zip(LIMITS, past, strict=True)), results.size, data)
    if unserved:
        missing = np.isnan(results)

        def picked(value: Any) -> Any:
            return None if value is None else np.broadcast_to(value, results.shape)[missing]

        parameters = transfer_parameters(
            Cloud(**{name: picked(value) for name, value in fields.items()}),
            data,
            recoil=recoil,
            destruction_probability=picked(replacements[0]),
            absorption_depth=picked(replacements[1]),
        )
        results[missing] = parameters.scale * table_or_series(parameters.reduced, results.size)
    return results[()]


def scalar_multiplier(
    column_HI: float,
    temperature: float,
    *,
    column_H2: float = 0.0,
    column_HII: float = 0.0,
    density_HI: float = 0.0,
    density_HeI: float = 0.0,
    density_H2: float = 0.0,
    density_HII: float = 0.0,
    dust_to_gas: float = 0.0,
    source_size: float = 0.0,
    velocity: float = 0.0,
    mach: float = 0.0,
    driving: float = Cloud.driving,
    redshift: float = 0.0,
    atomic_data: AtomicSource = "default",
) -> float:
    """Return one cloud's M_F from plain floats, for the inner loop of an ODE solver or a model.

    It gives the result, the errors and the warnings of ``force_multiplier(Cloud(...))``, in a small
    part of the time. The fields and their units are those of ``Cloud``. A results folder is read
    on every call, so pass ``load_atomic_data(folder)`` instead.

    >>> round(scalar_multiplier(1e22, 100.0, dust_to_gas=0.01))
    403
    """
    fields = (
        column_HI,
        temperature,
        column_H2,
        column_HII,
        density_HI,
        density_HeI,
        density_H2,
        density_HII,
        dust_to_gas,
        source_size,
        velocity,
        mach,
        driving,
        redshift,
        0.0,
        0.0,
    )
    try:
        kernel, atomic, table, data = _scalar_setup(atomic_data)
        multiplier, flags = kernel(fields, atomic, table)
    except (TypeError, ValueError, OverflowError):  # a quantity, a folder, or bad input
        flags = UNSERVED
    if flags >= UNSERVED:
        cloud = Cloud(**dict(zip(FIELDS, fields, strict=True)))
        if cloud.shape:
            raise InputError(
                "scalar_multiplier takes single numbers; use force_multiplier for arrays"
            )
        return float(cloud_multiplier(cloud, load_atomic_data(atomic_data), True, None, None))
    if flags:
        warnings.warn(_scalar_warning(flags, data), ValidityWarning, stacklevel=2)
    return multiplier


@lru_cache(maxsize=UNSERVED)
def _scalar_warning(flags: int, data: AtomicData) -> str:
    return limits_message({name: flags >> bit & 1 for bit, name in enumerate(LIMITS)}, 1, data)


@lru_cache(maxsize=16)
def _scalar_setup(source: AtomicSource) -> tuple[Callable[..., Any], Floats, Any, AtomicData]:
    if not isinstance(source, AtomicData) and source not in BUILTIN_SETS:
        raise ValueError("a folder's tables can change, so they are not kept")
    data = load_atomic_data(source)
    atomic, table = packed_atomic_data(data), packed_table()
    with _COMPILING:
        if not multiply_cloud.signatures:
            # With one fixed signature, whole numbers are converted and cause no new compilation.
            fields = numba.types.UniTuple(numba.float64, len(FIELDS))
            multiply_cloud.compile((fields, numba.typeof(atomic), numba.typeof(table)))
            multiply_cloud.disable_compile()
    return multiply_cloud, atomic, table, data

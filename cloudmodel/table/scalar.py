"""M_F of one cloud of plain floats, at the least cost."""

import threading
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from atomic.dataset import BUILTIN_SETS, AtomicData, load_atomic_data
from atomic.errors import InputError, ValidityWarning
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.physics.options import AtomicSource, Options
from cloudmodel.table.clouds import cloud_multiplier
from cloudmodel.table.formulas import LIMIT_BITS
from cloudmodel.validity.methods import limits_message

_COMPILING = threading.Lock()
_OUTSIDE = 1 << LIMIT_BITS["outside_table"]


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
    cavity: float = 0.0,
    source_width: float = 0.0,
    atomic_data: AtomicSource = "default",
    cavity_column: float = 0.0,
    open_fraction: float = 0.0,
) -> float:
    """Return one cloud's M_F from plain floats, for the inner loop of an ODE solver or a model.

    It gives the result, the errors and the warnings of ``force_multiplier(Cloud(...))``, in a small
    part of the time. The fields and their units are those of ``Cloud``. A results folder is read
    on every call, so pass ``load_atomic_data(folder)`` instead.

    >>> round(scalar_multiplier(1e22, 100.0, dust_to_gas=0.01), -1)
    430.0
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
        cavity,
        source_width,
        cavity_column,
        open_fraction,
    )
    try:
        kernel, tables, data = _setup(atomic_data)
        multiplier, flags = kernel(fields, tables)
    except (TypeError, ValueError, OverflowError):  # a quantity, a folder, or bad input
        flags = _OUTSIDE
    if not 0 <= flags < _OUTSIDE:
        cloud = Cloud(**dict(zip(FIELDS, fields, strict=True)))
        if cloud.shape:
            raise InputError(
                "scalar_multiplier takes single numbers; use force_multiplier for arrays"
            )
        return float(cloud_multiplier(cloud, load_atomic_data(atomic_data), Options()))
    if flags:
        warnings.warn(_warning(flags, data), ValidityWarning, stacklevel=2)
    return multiplier


@lru_cache(maxsize=256)
def _warning(flags: int, data: AtomicData) -> str:
    return limits_message({name: flags >> bit & 1 for name, bit in LIMIT_BITS.items()}, 1, data)


@lru_cache(maxsize=16)
def _setup(source: AtomicSource) -> tuple[Callable[..., Any], Floats, AtomicData]:
    import numba  # slow to import

    from cloudmodel.table.kernel import multiply_cloud, packed_tables

    if not isinstance(source, AtomicData) and source not in BUILTIN_SETS:
        raise ValueError("a folder's tables can change, so they are not kept")
    data = load_atomic_data(source)
    tables = packed_tables(data)
    with _COMPILING:
        if not multiply_cloud.signatures:
            # With one fixed signature, whole numbers are converted and cause no new compilation.
            fields = numba.types.UniTuple(numba.float64, len(FIELDS))
            multiply_cloud.compile((fields, numba.typeof(tables)))
            multiply_cloud.disable_compile()
    return multiply_cloud, tables, data

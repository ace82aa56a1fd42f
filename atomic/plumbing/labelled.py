"""Pair the values of xarray and pandas by their labels, where NumPy would go by position."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from atomic.errors import InputError

_PLAIN = {float, int, np.float64, np.ndarray}


def by_dimension(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the fields with the axes of all xarrays in one order, so that NumPy broadcasts them.

    The order is that of the first array with the most dimensions. Labels that do not agree along
    a dimension, or between pandas columns, are refused.
    """
    if set(map(type, fields.values())) <= _PLAIN:  # the usual case, in which speed matters
        return fields
    if pandas := sys.modules.get("pandas"):
        _check_order({k: v.index for k, v in fields.items() if isinstance(v, pandas.Series)})
    if not (xarray := sys.modules.get("xarray")):
        return fields
    arrays = {k: v for k, v in fields.items() if isinstance(v, xarray.DataArray) and v.ndim}
    if len(arrays) < 2:
        return fields
    try:
        xarray.align(*arrays.values(), join="exact", copy=False)
    except ValueError as error:
        raise InputError(
            f"the coordinates of {', '.join(arrays)} differ along a dimension that they share; "
            "align them first"
        ) from error
    widest_first = sorted(arrays.values(), key=lambda array: -array.ndim)
    order = list(dict.fromkeys(name for array in widest_first for name in array.dims))
    return fields | {
        name: array.expand_dims([d for d in order if d not in array.dims]).transpose(*order)
        for name, array in arrays.items()
    }


def _check_order(indices: Mapping[str, Any]) -> None:
    names = list(indices)
    for name in names[1:]:
        first, index = indices[names[0]], indices[name]
        if len(index) == len(first) and not index.equals(first) and index.isin(first).all():
            raise InputError(
                f"{name} has the index of {names[0]} in another order; sort them alike, or pass "
                "their .values to pair them by position"
            )

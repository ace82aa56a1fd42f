"""Turn a user's number, array or quantity into checked floats."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.other_units import in_unit

Floats = NDArray[np.float64]
# What a user may pass for a number: a float, an array, a list or a quantity.
Values = ArrayLike
# In cm⁻² such a column would stop no photon, and as a logarithm it is an everyday one.
LOGARITHMS = (10, 30)


@dataclass(frozen=True)
class Field:
    """A named input: the unit of its bare numbers, and the values that it may take."""

    name: str
    unit: str = ""
    minimum: float = 0.0
    maximum: float = math.inf
    exclusive_minimum: bool = False
    default: float | None = None  # None: it is required
    help: str = ""

    def allows(self, values: Any) -> Any:
        """Return where the values are finite and within the bounds."""
        above = values > self.minimum if self.exclusive_minimum else values >= self.minimum
        return above & (values <= self.maximum) & (values < math.inf)

    def looks_logarithmic(self, lowest: float, highest: float) -> bool:
        """Whether this is a column whose values are all likelier to be logarithms."""
        return self.unit == "cm-2" and LOGARITHMS[0] <= lowest <= highest <= LOGARITHMS[1]

    def is_ready(self, value: Any) -> bool:
        """Whether a value is a float that ``floats`` would pass without a word."""
        is_allowed = isinstance(value, float) and self.allows(value)
        return is_allowed and not self.looks_logarithmic(value, value)

    @property
    def requirement(self) -> str:
        """The bounds, in words."""
        if self.maximum < math.inf:
            low = f"above {self.minimum:g} and up" if self.exclusive_minimum else None
            return f"{low or f'from {self.minimum:g}'} to {self.maximum:g} {self.unit}".strip()
        return f"finite and {'above' if self.exclusive_minimum else 'at least'} {self.minimum:g}"

    def floats(self, value: Any) -> Floats:
        """Return the value as an array in the field's unit, or raise an error that names it."""
        values = self.converted(value)
        if not values.size:
            return values
        # The extremes decide, and NaN spreads to them: no temporary array is needed.
        lowest, highest = values.min(), values.max()
        if not (self.allows(lowest) and self.allows(highest)):
            first = np.flatnonzero(~self.allows(values))[0]
            index = ", ".join(map(str, np.unravel_index(first, values.shape)))
            where = f" (at index {index})" if index else ""
            raise InputError(
                f"{self.name} must be {self.requirement}, not {values.flat[first]:g}{where}"
            )
        if self.looks_logarithmic(lowest, highest):
            warnings.warn(
                f"{self.name} is only {highest:g} cm-2. If that is its logarithm, give "
                f"{10**highest:.3g}",
                ValidityWarning,
                stacklevel=caller_level(),
            )
        return values

    def converted(self, value: Any, any_unit: bool = False) -> Floats:
        """Return the value in the field's unit, or with its own dropped, whatever its bounds."""
        if type(value) not in (float, int, np.float64, np.ndarray):
            if np.any(getattr(value, "mask", False)) and not callable(value.mask):
                raise InputError(f"{self.name} has masked (missing) values")
            value = in_unit(value, None if any_unit else self.unit, self.name)
        try:
            values = np.asarray(value)
        except (TypeError, ValueError):
            values = np.asarray(None)
        if values.dtype.kind == "O" and all(isinstance(v, int | float) for v in values.flat):
            values = values.astype(float)  # whole numbers such as 10**22 overflow int64
        if values.dtype.kind not in "iuf":
            raise InputError(f"{self.name} must be a number, an array or a quantity, not {value!r}")
        return values.astype(float, copy=False)


TEMPERATURE = Field("temperature", "K", exclusive_minimum=True)

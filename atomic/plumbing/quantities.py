"""Turn a user's number, array or astropy quantity into checked floats."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atomic.errors import InputError

Floats = NDArray[np.float64]
# What a user may pass for a number: a float, an array, a list or a quantity.
Values = ArrayLike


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
        # The extremes decide, and NaN spreads to them: no temporary array is needed.
        if values.size and not (self.allows(values.min()) and self.allows(values.max())):
            first = np.flatnonzero(~self.allows(values))[0]
            index = ", ".join(map(str, np.unravel_index(first, values.shape)))
            where = f" (at index {index})" if index else ""
            raise InputError(
                f"{self.name} must be {self.requirement}, not {values.flat[first]:g}{where}"
            )
        return values

    def converted(self, value: Any, any_unit: bool = False) -> Floats:
        """Return the value in the field's unit, or with its own dropped, whatever its bounds."""
        if np.any(getattr(value, "mask", False)) and not callable(value.mask):
            raise InputError(f"{self.name} has masked (missing) values")
        if getattr(value, "unit", None) is not None and not any_unit:
            value = self._in_own_unit(value)
        try:
            values = np.asarray(value)
        except (TypeError, ValueError):
            values = np.asarray(None)
        if values.dtype.kind == "O" and all(isinstance(v, int | float) for v in values.flat):
            values = values.astype(float)  # whole numbers such as 10**22 overflow int64
        if values.dtype.kind not in "iuf":
            raise InputError(f"{self.name} must be a number, an array or a quantity, not {value!r}")
        return values.astype(float, copy=False)

    def _in_own_unit(self, value: Any) -> Any:
        from astropy import units

        try:
            return units.Quantity(value, subok=True).to_value(self.unit, units.temperature())
        except (units.UnitsError, TypeError, ValueError):
            wanted = f"a unit like {self.unit}" if self.unit else "no unit"
            given = str(value.unit) or "a dimensionless quantity"
            raise InputError(f"{self.name} needs {wanted}, not {given}") from None


TEMPERATURE = Field("temperature", "K", exclusive_minimum=True)

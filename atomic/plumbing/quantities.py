"""Turn a user's number, array or quantity into checked floats."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.other_units import in_unit

Floats = NDArray[np.float64]
# What a user may pass for a number: a float, an array, a list or a quantity.
Values = ArrayLike
# The logarithms of plausible columns, in cm⁻².
LOGARITHMS = (10, 30)
LOGARITHM = "log10"


class RangeWarning(ValidityWarning):
    """A field's values are allowed, but so unusual that their unit is probably wrong."""

    field = ""  # its name, by which the command line says this only once


class Usual(NamedTuple):
    """A field's plausible range, and the units that are often mistaken for its own.

    The range is for the largest magnitude among the values, since a few cells may hold next to
    nothing.
    """

    lowest: float = 0.0
    highest: float = math.inf
    units: tuple[tuple[str, float], ...] = ()  # each with its size in the field's unit
    often_logarithmic: bool = False
    negligible: float = 0.0  # up to here, a value is just a way of writing zero

    def holds(self, largest: float) -> bool:
        """Whether values are plausible, given the largest of their magnitudes."""
        return self.lowest <= largest <= self.highest or largest <= self.negligible

    def may_be_logarithm(self, values: Any) -> Any:
        """Return where 10 to the power of a value would be plausible."""
        lowest = math.log10(self.lowest) if self.lowest else math.inf
        return (values >= lowest) & (values <= math.log10(self.highest))

    def likely_unit(self, lowest: float, highest: float) -> str:
        """For implausible values with these extremes, return a unit that would explain them.

        That may also be ``LOGARITHM``. It is "" if the values are plausible, or no unit fits.
        """
        largest = max(abs(lowest), abs(highest))
        if self.holds(largest):
            return ""
        if self.often_logarithmic and all(map(self.may_be_logarithm, (lowest, highest))):
            return LOGARITHM
        return next((unit for unit, size in self.units if self.holds(largest * size)), "")


@dataclass(frozen=True)
class Field:
    """A named input: the unit of its bare numbers, its bounds and its plausible range."""

    name: str
    unit: str = ""
    minimum: float = 0.0
    maximum: float = math.inf
    exclusive_minimum: bool = False
    default: float | None = None  # None: it is required
    help: str = ""
    usual: Usual = Usual()  # noqa: RUF009 (it is immutable)

    def allows(self, values: Any) -> Any:
        """Return where the values are finite and within the bounds."""
        above = values > self.minimum if self.exclusive_minimum else values >= self.minimum
        return above & (values <= self.maximum) & (values < math.inf)

    def is_ready(self, value: Any) -> bool:
        """Whether a value is a float that ``floats`` would pass without a word."""
        return isinstance(value, float) and self.allows(value) and self.usual.holds(abs(value))

    @property
    def requirement(self) -> str:
        """The bounds, in words."""
        if self.maximum < math.inf:
            low = f"above {self.minimum:g} and up" if self.exclusive_minimum else None
            return f"{low or f'from {self.minimum:g}'} to {self.maximum:g} {self.unit}".strip()
        return f"finite and {'above' if self.exclusive_minimum else 'at least'} {self.minimum:g}"

    def floats(self, value: Any) -> Floats:
        """Return the value as an array in the field's unit, or raise an error that names it.

        Programs explore extremes on purpose, so implausible values get a warning only if another
        unit would explain them.
        """
        values = self.converted(value)
        if not values.size:
            return values
        # Checking the extremes needs no temporary array, and a NaN anywhere shows in them.
        lowest, highest = float(values.min()), float(values.max())
        doubt = self._doubt(lowest, highest)
        if not (self.allows(lowest) and self.allows(highest)):
            first = np.flatnonzero(~self.allows(values))[0]
            index = ", ".join(map(str, np.unravel_index(first, values.shape)))
            where = f" (at index {index})" if index else ""
            raise InputError(
                f"{self.name} must be {self.requirement}, not {values.flat[first]:g}{where}"
                + (doubt and f". {doubt}")
            )
        if doubt:
            extreme = max(lowest, highest, key=abs)
            self.warn(f"{self.name} is {extreme:g} {self.unit}, which is implausible. {doubt}")
        return values

    def warn(self, message: str) -> None:
        """Issue a ``RangeWarning`` about this field."""
        warning = RangeWarning(message)
        warning.field = self.name
        warnings.warn(warning, stacklevel=caller_level())

    def _doubt(self, lowest: float, highest: float) -> str:
        unit, extreme = self.usual.likely_unit(lowest, highest), max(lowest, highest, key=abs)
        if unit == LOGARITHM:
            return f"If that is its logarithm, give {10**highest:.3g}"
        return unit and f"If that is in {unit}, give {extreme * dict(self.usual.units)[unit]:.3g}"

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
            values = values.astype(float)  # NumPy keeps 10**22 as an object: it overflows int64
        if values.dtype.kind not in "iuf":
            raise InputError(f"{self.name} must be a number, an array or a quantity, not {value!r}")
        return values.astype(float, copy=False)


TEMPERATURE = Field("temperature", "K", exclusive_minimum=True)

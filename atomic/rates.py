"""Rate coefficients that come without a cross-section, and the grid on which all are stored."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from atomic.errors import ValidityWarning
from atomic.extrapolation import check_table, end_exponents
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats, Values

# 200 points per decade keep linear interpolation within 1e-4 of the built-in rates.
TEMPERATURES = 10.0 ** (np.arange(1001) / 200)
TEMPERATURES.flags.writeable = False

_RATE = Field("rate", "cm3/s")
_NOTABLE_SHARE = 0.1


class RateModel(Protocol):
    """Anything that gives a rate coefficient: a cross-section, a table or a formula."""

    @property
    def source(self) -> str: ...

    def rate_and_outside_share(self, temperature: Values) -> tuple[Floats, Floats]: ...


@dataclass(frozen=True)
class RateFormula:
    """A published fit to a rate."""

    formula: Callable[[Floats], Floats]
    source: str
    # The cross-section behind the fit. Beyond its measured range, the fit is extrapolated too.
    underlying: RateModel | None = None

    def rate_and_outside_share(self, temperature: Values) -> tuple[Floats, Floats]:
        """Return the rate in cm³/s, and its extrapolated share where that is known."""
        temperature = TEMPERATURE.floats(temperature)
        share = np.zeros_like(temperature)
        if self.underlying is not None:
            share = self.underlying.rate_and_outside_share(temperature)[1]
        return self.formula(temperature), share


class RateTable:
    """Ready rates (cm³/s) against temperature (K), with a power law between the rows.

    ``below`` and ``above`` are as for a tabulated cross-section.
    """

    def __init__(
        self,
        temperature: Values,
        rate: Values,
        *,
        below: str = "constant",
        above: str = "constant",
        source: str = "",
    ) -> None:
        self.source = source
        self._temperature = TEMPERATURE.floats(temperature)
        self._rate = _RATE.floats(rate)
        check_table(self._temperature, self._rate, "temperature")
        self._exponents = end_exponents(self._temperature, self._rate, below, above)

    def rate_and_outside_share(self, temperature: Values) -> tuple[Floats, Floats]:
        """Return the rate, and 1 where the temperature lies beyond the table, else 0."""
        temperature = TEMPERATURE.floats(temperature)
        known, rates = self._temperature, self._rate
        within = np.clip(temperature, known[0], known[-1])
        row = np.clip(np.searchsorted(known, within) - 1, 0, known.size - 2)
        weight = np.log(within / known[row]) / np.log(known[row + 1] / known[row])
        low, high = rates[row], rates[row + 1]
        # No power law passes through a zero, so such an interval is linear in ln T.
        rate = np.where(
            (low > 0) & (high > 0),
            low ** (1 - weight) * high**weight,
            low + weight * (high - low),
        )
        sides = (temperature < within, temperature > within)
        for beyond, exponent in zip(sides, self._exponents, strict=True):
            ratio = np.where(beyond, temperature / within, 1.0)
            rate = rate * (~beyond if exponent is None else ratio**exponent)
        return rate, (temperature != within).astype(float)


def warn_of_extrapolation(partner: str, temperature: Floats, outside_share: Floats) -> None:
    """Warn if much of a rate comes from energies or temperatures that the data do not cover."""
    notable = np.ravel(outside_share) > _NOTABLE_SHARE
    if not notable.any():
        return
    order = np.argsort(np.ravel(temperature))
    temperature, notable = np.ravel(temperature)[order], notable[order]
    edges = np.flatnonzero(np.diff(notable, prepend=False, append=False)).reshape(-1, 2)
    spans = " and ".join(
        "–".join(dict.fromkeys(f"{value:.4g}" for value in temperature[[first, stop - 1]]))
        for first, stop in edges
    )
    warnings.warn(
        f"over {_NOTABLE_SHARE:.0%} of the {partner} rate at {spans} K is extrapolated beyond the "
        f"data (up to {np.max(outside_share):.0%})",
        ValidityWarning,
        stacklevel=2,
    )

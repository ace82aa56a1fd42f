"""All the atomic data that the cloud model needs, in one object."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from atomic.disk_cache import cached_tables
from atomic.errors import InputError, ValidityWarning
from atomic.h2.departure import departure
from atomic.h2.lines import H2Lines
from atomic.partners import PARTNERS, partner_mass
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats

BUILTIN_SETS = ("default", "nebrin2025")
_MOST_AT_ONCE = 50_000
_TINY = np.finfo(float).tiny


@dataclass(frozen=True, eq=False, kw_only=True)
class AtomicData:
    """Rates, H₂-line destruction and continuum cross-sections. Get one from ``load_atomic_data``.

    The tables share one grid, uniform in ln T, and hold their end values beyond it.

    Without ``h2_lines``, H₂ acts only through ``h2_line_destruction``: a destruction probability
    p_d at the centre of Lyα, with the levels in LTE at any density. If you replace that array by a
    multiple of itself, every line is scaled by the same factor. If you replace it by anything else,
    ``h2_lines`` is dropped and your array is used alone.
    """

    name: str
    temperature: Floats  # K
    rates: Mapping[str, Floats]  # H(2s) → H(2p) by each partner, cm³/s
    h2_line_destruction: Floats  # in LTE, per scattering and per n(H₂)/n(HI)
    dust_cross_section: float  # cm² per H nucleus, at the solar dust-to-gas ratio
    raman_cross_section: float  # cm² per H₂ molecule
    h2_lines: H2Lines | None = None

    def __post_init__(self) -> None:
        temperature = _frozen(TEMPERATURE, self.temperature)
        steps = np.diff(np.log(temperature.ravel()))
        if temperature.ndim != 1 or not steps.size or not 0 <= np.ptp(steps) < 1e-6 * steps[0]:
            raise InputError("temperature must ascend in equal steps of ln T")
        if set(self.rates) != set(PARTNERS):
            raise InputError(f"rates needs exactly the partners {', '.join(PARTNERS)}")
        rates = {p: _frozen(Field(f"the {p} rate", "cm3/s"), self.rates[p]) for p in PARTNERS}
        lines = _frozen(Field("h2_line_destruction"), self.h2_line_destruction)
        if any(values.shape != temperature.shape for values in (*rates.values(), lines)):
            raise InputError("rates and h2_line_destruction need one value per temperature")
        checked: dict[str, Any] = {
            "temperature": temperature,
            "rates": MappingProxyType(rates),
            "h2_line_destruction": lines,
            "h2_lines": self.h2_lines and self.h2_lines.matched_to(lines),
        }
        for name in ("dust_cross_section", "raman_cross_section"):
            checked[name] = float(Field(name, "cm2").floats(getattr(self, name)))
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        # A mapping proxy cannot be pickled, and users pass their data to worker processes.
        state = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return _unpickled, (state | {"rates": dict(self.rates)},)

    def rate(self, partner: str, temperature: Any) -> Floats:
        """Return a partner's rate coefficient (cm³/s), with a warning beyond the grid."""
        partner_mass(partner)
        temperature = TEMPERATURE.floats(temperature)
        warn_beyond_grid(self, temperature)
        return interpolated_rate(self, partner, temperature)

    def with_rate(self, partner: str, rate: Any) -> "AtomicData":
        """Return a copy with one partner's rates replaced, given on the grid ``temperature``."""
        partner_mass(partner)
        return replace(
            self, name=f"{self.name}, new {partner}", rates={**self.rates, partner: rate}
        )


def interpolated_rate(data: AtomicData, partner: str, temperature: Any) -> Floats:
    """Interpolate a rate linearly in ln T."""
    return np.interp(np.log(temperature), np.log(data.temperature), data.rates[partner])


def interpolated_line_destruction(data: AtomicData, temperature: Any) -> Floats:
    """Interpolate the destruction probability by H₂ lines in LTE, per n(H₂)/n(HI)."""
    return as_boltzmann_factor(data, data.h2_line_destruction, temperature)


def as_boltzmann_factor(data: AtomicData, values: Floats, temperature: Floats) -> Floats:
    """Interpolate values on the data's grid by their logarithm, linearly in 1/T."""
    logarithms = np.log(np.maximum(values, _TINY))
    return np.exp(np.interp(-1 / temperature, -1 / data.temperature, logarithms))


def interpolated_shares(
    data: AtomicData, rows: Iterable[int], temperature: Floats, hydrogen: Floats, helium: Floats
) -> Iterator[Floats]:
    """Yield f(v, J) for each of these rows of ``h2_lines``, at these densities of H and He.

    f is the fraction of the molecules in the line's lower level. Its value in LTE is interpolated
    as a Boltzmann factor, and the coefficients of its departure from LTE linearly in ln T.
    """
    lines, grid = data.h2_lines, data.temperature
    assert lines is not None
    temperature = np.clip(temperature, grid[0], grid[-1])
    node = np.minimum(np.searchsorted(grid, temperature, "right"), len(grid) - 1) - 1
    low, high = grid[node], grid[node + 1]
    in_log = np.log(temperature / low) / np.log(high / low)
    in_inverse = (1 / temperature - 1 / low) / (1 / high - 1 / low)

    # Few temperatures take all lines at once, and many take one line at a time, to save memory.
    wanted = np.fromiter(rows, int)
    for batch in np.array_split(wanted, 1 + len(wanted) * np.size(node) // _MOST_AT_ONCE):
        below, above = (
            np.log(np.maximum(lines.share[batch], _TINY))[:, n] for n in (node, node + 1)
        )
        in_lte = np.exp(below + in_inverse * (above - below))
        table = lines.departure[batch].swapaxes(0, 1)
        coefficients = table[..., node] + in_log * (table[..., node + 1] - table[..., node])
        for line, share in enumerate(in_lte):
            yield share * departure(hydrogen, helium, *coefficients[:, line])


def beyond_grid(data: AtomicData, temperature: Any) -> Any:
    """Return where a temperature lies beyond the tables."""
    return (temperature < data.temperature[0]) | (temperature > data.temperature[-1])


def beyond_grid_message(data: AtomicData) -> str:
    """Say what happens beyond the tables."""
    low, high = data.temperature[[0, -1]]
    return f"temperature outside {low:g}–{high:g} K, where the atomic rates keep their end values"


def warn_beyond_grid(data: AtomicData, temperature: Any) -> None:
    """Warn if any temperature lies beyond the tables."""
    if np.any(beyond_grid(data, temperature)):
        warnings.warn(beyond_grid_message(data), ValidityWarning, stacklevel=3)


def load_atomic_data(source: "str | Path | AtomicData" = "default") -> AtomicData:
    """Return the set "default" or "nebrin2025", or the tables of a workflow's results folder.

    >>> print(f"{load_atomic_data('nebrin2025').rate('He', 100):.2e}")
    2.60e-09
    """
    if isinstance(source, AtomicData):
        return source
    if isinstance(source, str) and source in BUILTIN_SETS:
        return _builtin(source)
    if not isinstance(source, str | Path) or not Path(source).is_dir():
        raise InputError(
            f"atomic_data must be {', '.join(BUILTIN_SETS)} or a results folder, not {source!r}"
        )
    from atomic.stored import stored_tables

    tables = stored_tables(Path(source))
    try:
        return AtomicData(name=str(source), **tables)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


@cache
def _builtin(name: str) -> AtomicData:
    return AtomicData(name=name, **cached_tables(name))


def _frozen(field: Field, values: Any) -> Floats:
    copy = np.array(field.floats(values))
    copy.flags.writeable = False
    return copy


def _unpickled(state: dict[str, Any]) -> AtomicData:
    return AtomicData(**state)

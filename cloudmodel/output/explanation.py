"""Why a cloud has the force multiplier that it has, and how far to trust it."""

import math
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.gas.cloud import Cloud
from cloudmodel.multiplier import METHOD_ERRORS, force_multiplier
from cloudmodel.output.columns import as_table
from cloudmodel.physics.destruction import (
    A_2P_TO_2S,
    CMB_2S_TO_2P,
    collision_rates,
    line_destruction,
    molecular_ratio,
    two_photon_destruction,
)
from cloudmodel.physics.options import AtomicSource
from cloudmodel.physics.turbulence import model_error, scatter
from cloudmodel.validity.methods import quietly

if TYPE_CHECKING:
    from astropy.table import Table

# What switches each effect off: an option of force_multiplier, or a field set to 0.
_OPTIONS_OFF: dict[str, dict[str, Any]] = {
    "absorption": {"absorption_depth": 0.0},
    "destruction": {"destruction_probability": 0.0},
    "recoil": {"recoil": False},
}
_FIELDS_OFF = {
    "velocity": "velocity",
    "turbulence": "mach",
    "cavity": "cavity",
    "source_size": "source_size",
    "source_width": "source_width",
    "hii_region": "cavity_column",
    "holes": "open_fraction",
}
# These can be switched on only after the cavity.
_IN_THE_CAVITY = frozenset(("hii_region", "holes"))
_PARTNERS = {"H": "H", "He": "He", "H2": "H2", "p": "protons", "e": "electrons"}
# A weaker force counts as none, so that ratios stay finite.
_LEAST_FORCE = 1e-3
# The He and H₂ rates are extrapolations below a few hundred K, uncertain by this factor.
EXTRAPOLATED_RATES = 3.0
# Our close-coupling rate for H over the published one, against T in K.
_H_RATES_DIFFER = {10.0: 2.3, 100.0: 1.22, 300.0: 1.06}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Explanation:
    """What sets M_F. The numbers have the cloud's shape; print it to read it."""

    method: str
    force_multiplier: Floats
    ideal: Floats  # of a static, smooth sphere around a point source, without losses or recoil
    factors: Mapping[str, Floats]  # by effect; ideal × their product is force_multiplier
    without: Mapping[str, Floats]  # M_F with only this effect switched off
    destruction_probability: Floats
    destroyed_by: NDArray[np.str_]  # the leading cause
    absorption_depth: Floats
    low: Floats  # the range from the method's error, the atomic data and the model of turbulence
    high: Floats
    has_mixed_molecules: bool = False  # whose dust the model spreads through the HI
    # The standard deviation of M_F between realisations of the turbulence, over its mean.
    scatter: Floats | float = 0.0

    @property
    def smooth(self) -> Floats:
        """M_F without turbulence."""
        return self.without.get("turbulence", self.force_multiplier)

    def to_table(self) -> "Table":
        """Return a table with a row for each cloud."""
        return as_table({"force_multiplier": self.force_multiplier, **explained_columns(self)})

    def __repr__(self) -> str:
        if shape := np.shape(self.force_multiplier):
            return f"Explanation of {'×'.join(map(str, shape))} clouds: see .to_table()"
        return "\n".join(_account(self))


def explain(
    cloud: Cloud,
    method: str = "table",
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Explanation:
    """Split M_F into that of the ideal cloud and a factor for each effect, and give its range.

    Effects mask one another, so a factor is the geometric mean over all orders of switching them
    on (a Shapley value). The arguments are those of ``force_multiplier``.

    >>> why = explain(Cloud(column_HI=1e22, temperature=100, dust_to_gas=1), "fit")
    >>> min(why.factors, key=why.factors.get)
    'absorption'
    """
    if not isinstance(cloud, Cloud):
        raise InputError(f"explain needs a Cloud, not a {type(cloud).__name__}")
    data = load_atomic_data(atomic_data)
    options: dict[str, Any] = {
        "recoil": recoil,
        "destruction_probability": destruction_probability,
        "absorption_depth": absorption_depth,
    }
    actual = force_multiplier(cloud, method, data, **options)
    parameters = transfer_parameters(cloud, data, **options)
    present = {
        "absorption": parameters.absorption_depth,
        "destruction": parameters.destruction_probability,
        "recoil": recoil,
        **{effect: getattr(cloud, name) for effect, name in _FIELDS_OFF.items()},
    }
    effects = tuple(effect for effect, value in present.items() if np.any(value))

    @cache
    def switched_off(off: frozenset[str]) -> Floats:
        if not off:
            return actual
        if "cavity" in off:
            off |= _IN_THE_CAVITY
        other = replace(cloud, **{_FIELDS_OFF[e]: 0.0 for e in off if e in _FIELDS_OFF})
        changed = {key: v for e in off for key, v in _OPTIONS_OFF.get(e, {}).items()}
        found = force_multiplier(other, method, data, **options | changed)
        return np.broadcast_to(found, np.shape(actual))[()]

    with quietly():  # only the user's own cloud warns
        if destruction_probability is None:
            cause = _leading_cause(cloud, method, data, options, actual)
        else:
            cause = np.array("the given probability")
        low, high = _range(cloud, method, data, options, actual)
        return Explanation(
            method=method,
            force_multiplier=actual,
            ideal=switched_off(frozenset(effects)),
            factors={effect: _mean_factor(effect, effects, switched_off) for effect in effects},
            without={effect: switched_off(frozenset([effect])) for effect in effects},
            destruction_probability=parameters.destruction_probability,
            destroyed_by=np.broadcast_to(cause, np.shape(actual))[()],
            absorption_depth=parameters.absorption_depth,
            low=low,
            high=high,
            has_mixed_molecules=bool(np.any(2 * cloud.column_H2 > cloud.column_HI)),
            scatter=np.broadcast_to(scatter(cloud), np.shape(actual))[()],
        )


def explained_columns(why: Explanation) -> dict[str, Any]:
    """Return what an explanation adds to a table of results."""
    return {
        "force_multiplier_low": why.low,
        "force_multiplier_high": why.high,
        "force_multiplier_smooth": why.smooth,
        "force_multiplier_ideal": why.ideal,
        **{f"factor_{e}": factor for e, factor in why.factors.items() if e not in _IN_THE_CAVITY},
        "destroyed_by": why.destroyed_by,
        **{f"factor_{e}": factor for e, factor in why.factors.items() if e in _IN_THE_CAVITY},
        **({"scatter": why.scatter} if "turbulence" in why.factors else {}),
    }


def _mean_factor(
    effect: str, effects: tuple[str, ...], switched_off: Callable[[frozenset[str]], Floats]
) -> Floats:
    """Return the effect's geometric mean factor, over the possible orders of switching all on."""
    others, logarithm = [other for other in effects if other != effect], np.zeros(())
    for count in range(len(effects)):
        for off in map(frozenset, combinations(others, count)):
            earlier = frozenset(others) - off
            if earlier & _IN_THE_CAVITY and "cavity" not in earlier:
                continue
            if effect in _IN_THE_CAVITY and "cavity" in off:
                continue
            weight = _orders(earlier) * _orders(off) / _orders(frozenset(effects))
            on, without = (np.maximum(switched_off(s), _LEAST_FORCE) for s in (off, off | {effect}))
            logarithm = logarithm + weight * np.log(on / without)
    return np.exp(logarithm)


def _orders(effects: frozenset[str]) -> float:
    """Return the number of orders of these effects in which a cavity comes before what is in it."""
    return math.factorial(len(effects)) / (
        1 + len(effects & _IN_THE_CAVITY) * ("cavity" in effects)
    )


def _leading_cause(
    cloud: Cloud, method: str, data: AtomicData, options: dict[str, Any], actual: Floats
) -> NDArray[np.str_]:
    # Each adds to the rate of 2p → 2s in this proportion (Eq. 100).
    rates = {f"collisions with {_PARTNERS[p]}": r for p, r in collision_rates(cloud, data).items()}
    rates["the CMB"] = CMB_2S_TO_2P * (1 + cloud.redshift)
    rates["spontaneous decay to 2s"] = np.array(2 * A_2P_TO_2S)
    stacked = np.array(np.broadcast_arrays(*rates.values()))
    cause = np.array(list(rates))[stacked.argmax(axis=0)]
    if not molecular_ratio(cloud).any():
        return cause
    # Lines away from Lyα's centre are no p_d. They lead if they cost more than adding the leading
    # cause once more would.
    two_photon, share = two_photon_destruction(cloud, data), stacked.max(0) / stacked.sum(0)
    rival = options | {"destruction_probability": two_photon * (1 + share)}
    ratio = actual / np.maximum(force_multiplier(cloud, method, data, **rival), _LEAST_FORCE)
    by_probability = line_destruction(cloud, data) > share * two_photon
    lines_lead = np.where(np.abs(ratio - 1) > 0.01, ratio < 1, by_probability)
    return np.where(lines_lead & (molecular_ratio(cloud) > 0), "the H2 lines", cause)


def _range(
    cloud: Cloud, method: str, data: AtomicData, options: dict[str, Any], actual: Floats
) -> tuple[Floats, Floats]:
    """The paper's theory has no error of its own to quote, so its range reaches to the table's."""
    reference = method if method in METHOD_ERRORS else "table"
    found = [force_multiplier(cloud, reference, d, **options) for d in _extreme_data(data)]
    error = np.hypot(METHOD_ERRORS[reference], model_error(cloud))
    ends = [m * (1 + sign * error) for m in found for sign in (-1, 1)]
    return np.min([actual, *ends], axis=0), np.max([actual, *ends], axis=0)


def _extreme_data(data: AtomicData) -> Iterator[AtomicData]:
    """Yield the data with the least losses that their uncertainties allow, and with the most."""
    known = np.log(list(_H_RATES_DIFFER)), np.log(list(_H_RATES_DIFFER.values()))
    spread: dict[str, Any] = {
        "H": np.exp(np.interp(np.log(data.temperature), *known)),
        "He": EXTRAPOLATED_RATES,
        "H2": EXTRAPOLATED_RATES,
    }
    for power, extreme in ((-1, min), (1, max)):
        rates = {p: rate * spread.get(p, 1.0) ** power for p, rate in data.rates.items()}
        dust = extreme(data.dust_cross_section, *_dust_models())
        yield replace(data, rates=rates, dust_cross_section=dust)


@cache
def _dust_models() -> list[float]:
    from atomic.dust import builtin_opacity, cross_section_per_hydrogen, model_names

    return [cross_section_per_hydrogen(builtin_opacity(model)) for model in model_names()]


def _account(why: Explanation) -> Iterator[str]:
    total = _number(why.force_multiplier)
    yield f"M_F = {total}, and {_number(why.low)} to {_number(why.high)} within the uncertainties."
    yield ""
    yield f"{'':<13}{'factor':>8}{'M_F without it':>16}"
    yield f"{'ideal cloud':<13}{_number(why.ideal):>8}{'':18}static, smooth, no losses, no recoil"
    remarks = {
        "absorption": f"dust and Raman scattering: depth {why.absorption_depth:.3g}",
        "destruction": f"p_d = {why.destruction_probability:.2g}, mostly by {why.destroyed_by}",
        "hii_region": "its dust, and the source spread through it",
    }
    for effect in sorted(why.factors, key=lambda effect: float(why.factors[effect])):
        factor, without = f"× {why.factors[effect]:#.3g}", _number(why.without[effect])
        yield f"{effect:<13}{factor:>8}{without:>16}  {remarks.get(effect, '')}".rstrip()
    yield f"{'this cloud':<13}{total:>8}"
    if why.method in METHOD_ERRORS:
        error = f"the error of the method {why.method} ({METHOD_ERRORS[why.method]:.0%})"
    else:
        error = f"the gap between the paper's theory ({why.method}) and the full transfer"
    notes = [
        "One effect can mask another, so a factor is the mean over all orders of adding them.",
        f"The range covers {error}, the collision rates and the built-in dust models.",
    ]
    if why.has_mixed_molecules:
        notes.append(
            "The dust of column_H2 is mixed with the HI. Leave out any H2 that lies outside the "
            "atomic layer, or M_F can come out several times too low."
        )
    if "turbulence" in why.factors:
        notes.append(
            "It allows for the model of turbulence too. M_F is a mean, and one realisation of the "
            f"turbulence differs from the next by about {why.scatter:.0%}."
        )
    yield ""
    yield from textwrap.wrap(" ".join(notes), 80)


def _number(value: Floats) -> str:
    return f"{float(f'{value:.3g}'):g}"

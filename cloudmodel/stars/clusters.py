"""Hold observed clusters against the least surface density that Lyα feedback allows."""

import math
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from astropy.table import MaskedColumn, Table
from numpy.typing import NDArray

from atomic.dataset import AtomicData
from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.feedback import (
    SIGMA_UNIT,
    Stars,
    crossing_time,
    dynamical_age,
    escape_speed,
    surface_density,
)
from cloudmodel.gas.cloud import Cloud
from cloudmodel.numerics.roots import Rows
from cloudmodel.stars.birth_clouds import GEOMETRIES, BirthClouds, implied_efficiency, method_for
from cloudmodel.stars.dispersal import with_the_most_gas
from cloudmodel.stars.star_forming_cloud import StarFormingCloud, flat_clouds
from cloudmodel.validity.methods import FASTEST, quietly

Texts = NDArray[np.str_]

# The fields of the birth cloud that a catalogue's columns give.
_FROM_CATALOGUE = {"dust_to_gas": "metallicity", "redshift": "redshift"}
_RADII = (1e-3, 1e4)  # pc


def own_clouds(catalogue: Table, cloud: Cloud, fixed: Collection[str] = ()) -> Cloud:
    """Return the cloud once for each cluster, with its metallicity and redshift where known.

    The fields in ``fixed`` keep the cloud's value.
    """
    fields = {}
    for name, column in _FROM_CATALOGUE.items():
        own = np.maximum(_floats(catalogue, column), 0)  # a nearby galaxy can be blueshifted
        fields[name] = np.where(np.isnan(own) | (name in fixed), getattr(cloud, name), own)
    return replace(cloud, **fields)


class Limit(NamedTuple):
    """The least Σ* of each cluster, and its range over the error bar of the metallicity."""

    value: Floats
    low: Floats
    high: Floats
    bound: Texts  # ">" if the metallicity is an upper limit, and "<" if it is a lower one


def limit_with_range(
    catalogue: Table, dust: Floats, value: Floats, limit_at: Callable[[Floats, Rows], Floats]
) -> Limit:
    """Return the limit with its range, given it at other dust-to-gas ratios for some of the rows.

    An upper limit on the metallicity reaches down to no dust, and a lower one up to the Sun's.
    """
    is_own = _floats(catalogue, "metallicity") == dust
    signs = np.where(is_own, _signs(catalogue, "metallicity"), "")
    down, up = (is_own * error for error in np.nan_to_num(_errors(catalogue, "metallicity")))
    least = np.where(signs == "<", 0, np.maximum(dust - down, 0))
    most = np.where(signs == ">", np.maximum(dust + up, 1), dust + up)
    ends = np.array([value] * 3)
    for end, other in zip(ends, (least, most), strict=False):
        if (rows := np.flatnonzero(other != dust)).size:
            with quietly():
                end[rows] = limit_at(other[rows], rows)
    bound = np.select([signs == "<", signs == ">"], [">", "<"], "")
    return Limit(value, ends.min(axis=0), ends.max(axis=0), bound)


def cluster_limits(
    catalogue: Table, force_multiplier: Values, stars: Stars, limits: Limit | None = None
) -> Table:
    """Return the catalogue with each cluster's Σ*, the limit, the largest M_F and a verdict.

    The catalogue has ``mass``, ``radius``, ``sigma`` and ``age``, masked where unknown, each with
    ``_err_up``, ``_err_down`` and ``_limit`` ("<", ">" or empty). M_F is one for all, or one each.
    It sets the limit by Eq. 117, unless ``limits`` are given.
    """
    mass, radius, age = (_floats(catalogue, name) for name in ("mass", "radius", "age"))
    sigma, low, high, bound = _surface_densities(catalogue)
    mass = np.where(np.isnan(mass), 2 * math.pi * radius**2 * sigma, mass)
    multiplier = np.broadcast_to(np.asarray(force_multiplier, float), sigma.shape)
    limits = limits or _exactly(stars.sigma_star_min(multiplier))
    limit, per_multiplier = limits.value, stars.sigma_star_min(1)
    with np.errstate(divide="ignore"):  # a cloud without gas sets no limit
        margin = sigma / limit
    table = catalogue.copy()
    _add(table, {"sigma_star": sigma, "sigma_star_low": low, "sigma_star_high": high}, SIGMA_UNIT)
    table["sigma_star_limit"] = bound
    _add(table, {"force_multiplier": multiplier})
    _add(table, {"sigma_star_min": limit}, SIGMA_UNIT)
    ratios = {
        "sigma_star_over_limit": margin,
        "max_force_multiplier": sigma / per_multiplier,
        "max_force_multiplier_low": low / per_multiplier,
        "max_force_multiplier_high": high / per_multiplier,
    }
    _add(table, ratios)
    _add(table, {"crossing_time": _where_known(crossing_time, mass, radius)}, "Myr")
    _add(table, {"dynamical_age": _where_known(dynamical_age, age, mass, radius)})
    table["verdict"] = _verdicts(table, limits)
    ratio = np.minimum(margin * stars.bound_efficiency**2, 1e300)  # Σ*/Σ_crit
    _add(table, {"efficiency": implied_efficiency(ratio)})
    return table


def add_own_limits(
    table: Table, clouds: Cloud, stars: Stars, method: str, data: AtomicData
) -> None:
    """Add to ``cluster_limits`` the results for each cluster's own gas, as a sphere and a shell.

    Of ``clouds``, one for each cluster, only the dust, the temperature and the redshift count.
    """
    radius, sigma = _floats(table, "radius"), _floats(table, "sigma_star")
    known = _has_own_cloud(table["name"], radius, sigma)
    gas = {
        name: np.broadcast_to(getattr(clouds, name), known.shape)[known]
        for name in ("dust_to_gas", "temperature", "redshift")
    }
    for geometry in GEOMETRIES:
        birth = BirthClouds(
            geometry=geometry, radius=radius[known], stars=stars, method=method, data=data, **gas
        )
        limit, multiplier, efficiency = found = np.full((3, len(table)), np.nan)
        found[:, known] = *birth.limit(), birth.efficiency(sigma[known])
        _add(table, {f"sigma_star_min_{geometry}": limit}, SIGMA_UNIT)
        _add(table, {f"force_multiplier_{geometry}": multiplier})
        table[f"verdict_{geometry}"] = _verdicts(table, _exactly(limit))
        _add(table, {f"efficiency_{geometry}": efficiency})
    table["method_shell"] = method_for("shell", method)


def birth_radii(catalogue: Table, unknown: float) -> Floats:
    """Return each cluster's radius, or `unknown` where it has none that a cloud could have."""
    radius = _floats(catalogue, "radius")
    return np.where((radius >= _RADII[0]) & (radius <= _RADII[1]), radius, unknown)


def dispersal_efficiency(table: Table, clouds: StarFormingCloud) -> MaskedColumn:
    """Return the efficiency of the clouds that leave each cluster's Σ*, as M*/πR²."""
    flat, sigma = flat_clouds(clouds, clouds.shape), _floats(table, "sigma_star")
    mass = math.pi * flat.radius**2 * sigma
    known, efficiency = _where_known(escape_speed, mass, flat.radius) < FASTEST, sigma * np.nan
    found = with_the_most_gas(replace(flat[known], star_mass=mass[known]))
    efficiency[known] = found.efficiency
    return MaskedColumn(efficiency, mask=~known)


def _has_own_cloud(names: Texts, radius: Floats, sigma: Floats) -> NDArray[np.bool_]:
    """Return which rows could be a cloud. A failed fit, such as 1e-15 pc, must not stop others."""
    speed = _where_known(escape_speed, math.pi * radius**2 * sigma, radius)
    is_odd = (speed > FASTEST) | (radius < _RADII[0]) | (radius > _RADII[1])
    if is_odd.any():
        warnings.warn(
            f"{is_odd.sum()} of {len(is_odd)} clusters get no limits for their own gas: the radius "
            f"is outside {_RADII[0]:g} to {_RADII[1]:g} pc, or the escape speed over {FASTEST:g} "
            f"km/s (the first is {names[is_odd][0]})",
            ValidityWarning,
            stacklevel=caller_level(),
        )
    return ~np.isnan(speed) & ~is_odd


def _add(table: Table, columns: Mapping[str, Floats], unit: str | None = None) -> None:
    for name, values in columns.items():
        table[name] = MaskedColumn(values, mask=np.isnan(values), unit=unit, copy=True)


def _surface_densities(catalogue: Table) -> tuple[Floats, Floats, Floats, Texts]:
    """Return Σ*, the ends of its error bar, and whether it is only a limit ("<", ">" or "<>")."""
    published = _floats(catalogue, "sigma")
    is_published = ~np.isnan(published)
    derived = _where_known(
        surface_density, _floats(catalogue, "mass"), _floats(catalogue, "radius")
    )
    sigma = np.where(is_published, published, derived)

    # Errors of mass and radius add in quadrature, as logarithms and each side by itself.
    (mass_down, mass_up), (radius_down, radius_up), (sigma_down, sigma_up) = (
        _log_errors(catalogue, name) for name in ("mass", "radius", "sigma")
    )
    has_own_errors = is_published & (sigma_down + sigma_up > 0)
    down = np.where(has_own_errors, sigma_down, np.hypot(mass_down, 2 * radius_up))
    up = np.where(has_own_errors, sigma_up, np.hypot(mass_up, 2 * radius_down))

    mass, radius, own = (_signs(catalogue, name) for name in ("mass", "radius", "sigma"))
    at_least = (mass == ">") | (radius == "<")
    at_most = (mass == "<") | (radius == ">")
    implied = np.select([at_least & at_most, at_least, at_most], ["<>", ">", "<"], "")
    bound = np.where(is_published & (own != ""), own, implied)
    return sigma, sigma * np.exp(-down), sigma * np.exp(up), bound


def _exactly(limit: Floats) -> Limit:
    return Limit(limit, limit, limit, np.full(limit.shape, ""))


def _verdicts(table: Table, limit: Limit) -> Texts:
    low, high = _floats(table, "sigma_star_low"), _floats(table, "sigma_star_high")
    bound = _signs(table, "sigma_star")
    # An older, heavier or smaller cluster has lived more crossing times than its row says.
    may_be_older = (_signs(table, "age") == ">") | np.isin(bound, (">", "<>"))
    rules = {
        "no data": np.isnan(low + limit.value),
        "unbound": (_floats(table, "dynamical_age") < 1) & ~may_be_older,
        "allowed": (low >= limit.high) & np.isin(bound, ("", ">")),
        "excluded": (high < limit.low) & np.isin(bound, ("", "<")),
        "marginal": (bound == "") & (limit.bound == ""),
    }
    return np.select(list(rules.values()), list(rules), "undetermined")


def _log_errors(catalogue: Table, name: str) -> tuple[Floats, Floats]:
    """Return the errors in ln of a quantity, down and up; one that reaches zero is infinite."""
    down, up = np.nan_to_num(_errors(catalogue, name) / _floats(catalogue, name))
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(down, 1)), np.log1p(up)


def _errors(catalogue: Table, name: str) -> Floats:
    return np.array([_floats(catalogue, f"{name}_err_{side}") for side in ("down", "up")])


def _floats(catalogue: Table, name: str) -> Floats:
    return np.asarray(np.ma.filled(catalogue[name].astype(float), np.nan))


def _signs(catalogue: Table, name: str) -> Texts:
    return np.asarray(np.ma.filled(catalogue[f"{name}_limit"], ""))


def _where_known(function: Callable[..., Floats], *arguments: Floats) -> Floats:
    known = ~np.isnan(arguments).any(axis=0)
    result = np.full(known.shape, np.nan)
    result[known] = function(*(values[known] for values in arguments))
    return result

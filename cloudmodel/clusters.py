"""Hold observed clusters against the least surface density that Lyα feedback allows."""

from typing import Any

import numpy as np
from astropy.table import MaskedColumn, Table

from atomic.plumbing.quantities import Floats
from cloudmodel.feedback import Stars, crossing_time, dynamical_age, surface_density

SIGMA_UNIT = "solMass/pc2"


def cluster_limits(catalogue: Table, force_multiplier: float, stars: Stars) -> Table:
    """Return the catalogue with each cluster's Σ*, the limit, the largest M_F and a verdict.

    The catalogue has ``mass``, ``radius``, ``sigma`` and ``age``, masked where unknown, each with
    ``_err_up``, ``_err_down`` and ``_limit`` ("<", ">" or empty).
    """
    mass, radius, age = (_floats(catalogue, name) for name in ("mass", "radius", "age"))
    sigma, low, high, bound = _surface_densities(catalogue)
    limit = float(stars.sigma_star_min(force_multiplier))
    per_multiplier = stars.sigma_star_min(1)
    columns = {
        "sigma_star": (sigma, SIGMA_UNIT),
        "sigma_star_low": (low, SIGMA_UNIT),
        "sigma_star_high": (high, SIGMA_UNIT),
        "force_multiplier": (np.full_like(sigma, force_multiplier), None),
        "sigma_star_min": (np.full_like(sigma, limit), SIGMA_UNIT),
        "sigma_star_over_limit": (sigma / limit, None),
        "max_force_multiplier": (sigma / per_multiplier, None),
        "max_force_multiplier_low": (low / per_multiplier, None),
        "max_force_multiplier_high": (high / per_multiplier, None),
        "crossing_time": (_where_known(crossing_time, mass, radius), "Myr"),
        "dynamical_age": (_where_known(dynamical_age, age, mass, radius), None),
    }
    table = catalogue.copy()
    for name, (values, unit) in columns.items():
        table[name] = MaskedColumn(values, mask=np.isnan(values), unit=unit)
    table.add_column(bound, name="sigma_star_limit", index=table.index_column("force_multiplier"))
    table["verdict"] = _verdicts(low, high, bound, limit)
    return table


def _surface_densities(catalogue: Table) -> tuple[Floats, Floats, Floats, Any]:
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

    mass, radius, own = (
        np.ma.filled(catalogue[f"{name}_limit"], "") for name in ("mass", "radius", "sigma")
    )
    at_least = (mass == ">") | (radius == "<")
    at_most = (mass == "<") | (radius == ">")
    implied = np.select([at_least & at_most, at_least, at_most], ["<>", ">", "<"], "")
    bound = np.where(is_published & (own != ""), own, implied)
    return sigma, sigma * np.exp(-down), sigma * np.exp(up), bound


def _verdicts(low: Floats, high: Floats, bound: Any, limit: float) -> Any:
    rules = {
        "no data": np.isnan(low),
        "allowed": (low >= limit) & np.isin(bound, ("", ">")),
        "excluded": (high < limit) & np.isin(bound, ("", "<")),
        "marginal": bound == "",
    }
    return np.select(list(rules.values()), list(rules), "undetermined")


def _log_errors(catalogue: Table, name: str) -> tuple[Floats, Floats]:
    """Return the errors in ln of a quantity, down and up; one that reaches zero is infinite."""
    value = _floats(catalogue, name)
    down, up = (
        np.nan_to_num(_floats(catalogue, f"{name}_err_{side}") / value) for side in ("down", "up")
    )
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(down, 1)), np.log1p(up)


def _floats(catalogue: Table, name: str) -> Floats:
    return np.asarray(np.ma.filled(catalogue[name].astype(float), np.nan))


def _where_known(function: Any, *arguments: Floats) -> Floats:
    known = ~np.isnan(arguments).any(axis=0)
    result = np.full(known.shape, np.nan)
    result[known] = function(*(values[known] for values in arguments))
    return result

"""All the results of star-forming clouds, as columns and as an account in words."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.feedback import SIGMA_UNIT
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from cloudmodel.multiplier import force_multiplier
from cloudmodel.output.columns import as_table
from cloudmodel.stars.dispersal import free_fall_time, with_efficient_stars
from cloudmodel.stars.shell import DUST_FREE_COLUMN, Clouds, Shells
from cloudmodel.stars.star_forming_cloud import (
    StarFormingCloud,
    flat_clouds,
    is_wholly_ionised,
    warn_of_shells,
)
from cloudmodel.validity.methods import quietly

if TYPE_CHECKING:
    from astropy.table import Table

UNITS = {name: field.unit for name, field in STAR_FORMING_FIELDS.items() if field.unit}
UNITS |= {"sigma_cloud": SIGMA_UNIT, "sigma_star_min": SIGMA_UNIT}
UNITS |= {"cavity_column": "cm-2", "free_fall_time": "Myr"}
OUTWARD_FORCES = {
    "gas_pressure": "ionised gas",
    "direct_radiation": "direct radiation",
    "lya": "Lyα",
}
# The range of the efficiency is for these factors on the dust-to-gas ratio, and on the share of the
# dust that survives in ionised gas. They are choices, and no confidence interval.
_DUST_FACTORS, _SURVIVAL_FACTORS = (0.3, 2.0), (0.3, 1 / 0.3)
# In M☉. A population with less mass has, on average, less than one massive star.
_LEAST_STAR_MASS = 100.0


def result_columns(
    cloud: StarFormingCloud, within: Values | str | None = None, explained: bool = False
) -> dict[str, Any]:
    """Return the results, each with a row for each cloud. Only the clouds themselves warn."""
    before = flat_clouds(cloud, cloud.shape)
    clouds = with_efficient_stars(before)
    shells, multiplier = warn_of_shells(clouds)
    _warn_of_few_stars(clouds.star_mass)
    forces, efficiency = shells.forces(multiplier), clouds.efficiency
    leading = np.array(list(OUTWARD_FORCES))[np.argmax(forces[:3], axis=0)]
    with quietly():
        pairs = zip(_DUST_FACTORS, _SURVIVAL_FACTORS, strict=True)
        ends = [efficiency, *(_with_other_dust(before, *pair) for pair in pairs)]
        columns = {
            "sigma_cloud": before.gas_mass / (math.pi * before.radius**2),
            "efficiency": efficiency,
            "efficiency_low": np.min(ends, axis=0),
            "efficiency_high": np.max(ends, axis=0),
            "efficiency_without_lya": np.ravel(cloud.efficiency(lya=False)),
            "force_multiplier": multiplier,
            "cavity_column": shells.region.cavity_column,
            "leading_force": np.where(is_wholly_ionised(shells), "none", leading),
            "sigma_star_min": np.ravel(cloud.sigma_star_min()),
            "free_fall_time": free_fall_time(before.gas_mass, before.radius),
        }
        if within is not None:
            columns["efficiency_within"] = np.ravel(cloud.efficiency(within))
        if explained:
            columns |= {f"share_{n}": getattr(forces, n) / forces.outward for n in OUTWARD_FORCES}
            columns |= _explanation(before, shells)
    return columns


def explained_names(columns: Mapping[str, Any]) -> list[str]:
    """Return the names of the columns that an explanation has added."""
    return list(columns)[list(columns).index("share_gas_pressure") :]


def results_table(cloud: StarFormingCloud, within: Values | str | None) -> "Table":
    """Return the fields that differ from their defaults, and the results, with their units."""
    fields = {name: getattr(cloud, name) for name in STAR_FORMING_FIELDS}
    columns = {
        name: np.broadcast_to(values, cloud.shape).ravel()
        for name, values in fields.items()
        if np.any(values != getattr(StarFormingCloud, name, None))
    }
    return as_table(columns | result_columns(cloud, within), UNITS)


def account(columns: Mapping[str, Any]) -> Iterator[str]:
    """Yield lines that say which force leads and what limits M_F, for the first explained cloud."""
    row = {name: values[0] for name, values in columns.items()}
    if row["leading_force"] == "none":
        yield "The stars ionise all the gas before any force balances gravity."
    else:
        yield f"At the cloud's edge, {OUTWARD_FORCES[row['leading_force']]} leads against gravity:"
    for name, words in OUTWARD_FORCES.items():
        yield f"  {words:<34}{row[f'share_{name}']:5.0%}"
    yield ""
    yield f"M_F = {row['force_multiplier']:.3g} is limited most by {row['limited_by']}. It would be"
    for name, words in _LOSSES.items():
        yield f"  {'without ' + words:<34}{row[f'force_multiplier_without_{name}']:5.4g}"
    yield ""
    yield f"The efficiency of {row['efficiency']:.3g} would be"
    yield f"  {f'with {_DUST_FACTORS[0]:g} times the dust':<34}{row['efficiency_less_dust']:5.3g}"
    survival = f"if {_SURVIVAL_FACTORS[0]:g} times as much survived"
    yield f"  {survival:<34}{row['efficiency_less_survival']:5.3g}"
    yield ""
    yield from textwrap.wrap(
        "The model is a closed sphere, which cannot vent its ionised gas. So it overrates feedback "
        "in clouds of low surface density, where its efficiency is a lower bound.",
        80,
    )


_LOSSES = {
    "hii_dust": "the HII region's dust",
    "shell_dust": "the shell's dust",
    "destruction": "two-photon decay",
    "holes": "the holes",
}


def _warn_of_few_stars(star_mass: Floats) -> None:
    if count := np.count_nonzero(star_mass < _LEAST_STAR_MASS):
        warnings.warn(
            f"{count} of {len(star_mass)} cloud{'s' * (len(star_mass) > 1)}: the stars come to "
            f"under {_LEAST_STAR_MASS:g} solMass, too few to shine as a whole population does. "
            "The efficiency then says only that the first massive star disperses the cloud",
            ValidityWarning,
            stacklevel=caller_level(),
        )


def _explanation(before: Clouds, shells: Shells) -> dict[str, Any]:
    gas, method, data = shells.as_cloud(0.0), before.method, before.data
    without = {
        "hii_dust": force_multiplier(replace(gas, cavity_column=DUST_FREE_COLUMN), method, data),
        "shell_dust": force_multiplier(gas, method, data, absorption_depth=0),
        "destruction": force_multiplier(gas, method, data, destruction_probability=0),
        "holes": force_multiplier(replace(gas, open_fraction=0), method, data),
    }
    gains = np.array(list(without.values())) / np.maximum(shells.multiplier(0.0), 1e-300)
    causes = np.array(list(_LOSSES.values()))[gains.argmax(axis=0)]
    return {
        "limited_by": np.where(gains.max(axis=0) > 1.2, causes, "escape through the shell"),
        **{f"force_multiplier_without_{name}": values for name, values in without.items()},
        "efficiency_less_dust": _with_other_dust(before, _DUST_FACTORS[0], 1),
        "efficiency_less_survival": _with_other_dust(before, 1, _SURVIVAL_FACTORS[0]),
    }


def _with_other_dust(clouds: Clouds, dust: float, survival: float) -> Floats:
    surviving = np.minimum(survival * clouds.dust_survival, 1)
    changed = replace(clouds, dust_to_gas=dust * clouds.dust_to_gas, dust_survival=surviving)
    return with_efficient_stars(changed).efficiency

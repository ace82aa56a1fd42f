"""All the results of a cloud, as the columns of a table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.limits import theory_limits, theory_parameters
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.feedback import SIGMA_UNIT, Stars, known_light_to_mass
from cloudmodel.gas.cloud import FIELDS, Cloud, stated_fields
from cloudmodel.gas.from_mass import MASS_FIELDS
from cloudmodel.multiplier import force_multiplier, limits
from cloudmodel.physics.options import AtomicSource, Options

if TYPE_CHECKING:
    from astropy.table import Table

UNITS = {name: field.unit for name, field in (FIELDS | MASS_FIELDS).items() if field.unit}
UNITS |= {"sigma_star_min": SIGMA_UNIT, "sigma_cloud": SIGMA_UNIT}


def results_table(
    cloud: Cloud,
    method: str = "table",
    atomic_data: AtomicSource = "default",
    *,
    stars: Stars | None = None,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> "Table":
    """Return an astropy table with units: a row for each cloud, with its fields and its results.

    The columns are those of ``lyafeedback cloud``. The efficiency takes the cloud's columns of
    hydrogen for all of its gas. The stars are Pop II unless given.

    >>> table = results_table(Cloud.from_mass([1e5, 1e6], radius=10, metallicity=0.01), "fit")
    >>> len(table), str(table["sigma_cloud"].unit), round(table["sigma_cloud"][1])
    (2, 'solMass / pc2', 3183)
    """
    if not isinstance(cloud, Cloud):
        raise InputError(f"results_table needs a Cloud, not a {type(cloud).__name__}")
    data, stars = load_atomic_data(atomic_data), stars or Stars()
    options = {
        "recoil": recoil,
        "destruction_probability": destruction_probability,
        "absorption_depth": absorption_depth,
    }
    solved = solved_columns(cloud, method, data, options)
    results = result_columns(cloud, solved, data, stars, options, cloud.surface_density)
    return as_table(stated_fields(cloud) | results)


def solved_columns(
    cloud: Cloud, method: str, data: AtomicData, options: Mapping[str, Any], progress: bool = False
) -> dict[str, Any]:
    """Return M_F, whatever else the method gives, and the limits that each cloud is past."""
    if method == "transfer":
        from cloudmodel import transfer

        solved = dict(vars(transfer.solve(cloud, data, progress=progress, **options)))
    elif method == "series":
        from cloudmodel import series

        solved = dict(vars(series.solve(cloud, data, progress=progress, **options)))
    else:
        solved = {"force_multiplier": force_multiplier(cloud, method, data, **options)}
    if method == "series":  # limits() would sum the series once more
        losses = options.get("destruction_probability"), options.get("absorption_depth")
        checked = Options.checked(options["recoil"], *losses)
        parameters = theory_parameters(cloud, data, checked)
        past = theory_limits(cloud, data, checked, parameters, solved["force_multiplier"])
    else:
        past = limits(cloud, method, data, **options)
    return solved | {"past_limits": limit_names(past)}


def result_columns(
    cloud: Cloud,
    solved: Mapping[str, Any],
    data: AtomicData,
    stars: Stars,
    options: Mapping[str, Any],
    sigma_cloud: Floats | None,
) -> dict[str, Any]:
    """Return the solved columns, with what they mean for the stars."""
    parameters = transfer_parameters(cloud, data, **options)
    multiplier = solved["force_multiplier"]
    # A force below zero, as from Monte Carlo noise, gives no limit and no efficiency.
    outward, inward = np.abs(multiplier), multiplier < 0
    columns = {
        "force_multiplier": multiplier,
        "destruction_probability": parameters.destruction_probability,
        "sigma_star_min": np.ma.masked_where(inward, stars.sigma_star_min(outward)),
        **{name: values for name, values in solved.items() if name != "past_limits"},
        "absorption_depth": parameters.absorption_depth,
        "a_tau": parameters.a_tau,
    }
    if sigma_cloud is not None:
        no_gas = sigma_cloud == 0
        efficiency = stars.efficiency(outward, np.where(no_gas, 1.0, sigma_cloud))
        columns["sigma_cloud"] = sigma_cloud
        columns["efficiency"] = np.ma.masked_where(inward | no_gas, efficiency)
    if known_light_to_mass(stars):
        columns["pressure_ratio"] = stars.pressure_ratio(1) * multiplier
    return columns | {"past_limits": solved["past_limits"]}


def limit_names(past: Mapping[str, Any]) -> NDArray[np.str_]:
    """Return, for each cloud, the names of the limits that it is past, or "none"."""
    codes = sum((np.asarray(mask, np.int64) << bit for bit, mask in enumerate(past.values())), 0)
    kinds, kind = np.unique(codes, return_inverse=True)
    names = [" ".join(name for bit, name in enumerate(past) if code >> bit & 1) for code in kinds]
    return np.array([name or "none" for name in names], str)[kind].reshape(np.shape(codes))


def flattened(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Broadcast the columns, masks included, to one row for each cloud."""
    shape = np.broadcast_shapes(*map(np.shape, columns.values()))
    flat = {}
    for name, values in columns.items():
        flat[name] = np.broadcast_to(np.ma.getdata(values), shape).flatten()
        if np.ma.is_masked(values):
            flat[name] = np.ma.array(flat[name], mask=np.broadcast_to(values.mask, shape).flatten())
    return flat


def as_table(columns: Mapping[str, Any], units: Mapping[str, str] = UNITS) -> "Table":
    """Return the columns as a table with units, a row for each cloud."""
    from astropy.table import Table

    return Table(flattened(columns), units={name: units[name] for name in columns if name in units})

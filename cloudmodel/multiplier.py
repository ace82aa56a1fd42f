"""The force multiplier of a cloud, its limits, and its p_d and τ_abs."""

import numpy as np

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.limits import MOST_DESTRUCTION, theory_limits, theory_parameters
from cloudmodel.fit import reduced_multiplier as fit_multiplier
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.physics.continuum import total_absorption
from cloudmodel.physics.destruction import Mask, total_destruction
from cloudmodel.physics.options import AtomicSource, Options
from cloudmodel.table.clouds import cloud_multiplier, table_limits
from cloudmodel.validity.atomic_data import atomic_limits
from cloudmodel.validity.methods import solver_limits, warn_of_masks

METHODS = ("table", "transfer", "series", "fit")
# The relative error of M_F that nearly all smooth clouds stay within; see docs/validation.md.
METHOD_ERRORS = {"table": 0.05, "transfer": 0.03}


def force_multiplier(
    cloud: Cloud | Profile,
    method: str | None = None,
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Floats:
    """Return M_F, the radial force of Lyα on the gas over L_Lyα/c (Eq. 62).

    ``method`` is "transfer" (the full solution, and the default for a profile), "table" (a fast
    stand-in for it, and the default for a cloud), or the paper's diffusion theory: its "series" or
    its "fit". ``atomic_data`` is "default", "nebrin2025", a results folder or an ``AtomicData``.
    A ``destruction_probability`` or ``absorption_depth`` replaces the gas's own.

    >>> cloud = Cloud(column_HI=1e22, temperature=100, dust_to_gas=0.01)
    >>> [int(round(force_multiplier(cloud, method), -1)) for method in METHODS]
    [430, 430, 400, 400]
    """
    method, data = _chosen(method, cloud), load_atomic_data(atomic_data)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    if method == "transfer" or isinstance(cloud, Profile):
        from cloudmodel.transfer.clouds import solve_and_warn  # numba is slow to import

        return solve_and_warn(cloud, data, options, force_only=True)[0]
    if method == "table":
        return cloud_multiplier(cloud, data, options)
    multiplier, past = _in_theory(cloud, method, data, options)
    warn_of_masks(past, np.shape(multiplier), data)
    return multiplier


def limits(
    cloud: Cloud | Profile,
    method: str | None = None,
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> dict[str, Mask]:
    """Return which clouds are past each limit that ``force_multiplier`` would warn of.

    The arguments are the same. Only whether the solver converges cannot be told without it.

    >>> past = limits(Cloud(column_HI=1e22, temperature=100, mach=[1, 200]))
    >>> {name: clouds.tolist() for name, clouds in past.items() if clouds.any()}
    {'turbulent': [False, True]}
    """
    method, data = _chosen(method, cloud), load_atomic_data(atomic_data)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    if isinstance(cloud, Profile):
        return solver_limits(cloud, data, options)
    shape = options.shape_with(cloud)
    if method == "transfer":
        past = solver_limits(cloud, data, options)
    elif method == "table":
        past = table_limits(cloud, data, options)
    else:
        _, past = _in_theory(cloud, method, data, options)
    return {name: np.broadcast_to(clouds, shape) for name, clouds in past.items()}


def _chosen(method: str | None, gas: Cloud | Profile) -> str:
    if not isinstance(gas, Cloud | Profile):
        raise InputError(f"cloud must be a Cloud or a Profile, not {gas!r}")
    if method is None:
        return "table" if isinstance(gas, Cloud) else "transfer"
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if isinstance(gas, Profile) and method != "transfer":
        raise InputError(f"the method {method} takes a Cloud; a Profile needs transfer")
    return method


def _in_theory(
    cloud: Cloud, method: str, data: AtomicData, options: Options
) -> tuple[Floats, dict[str, Mask]]:
    parameters = theory_parameters(cloud, data, options)
    if method == "fit":
        multiplier = parameters.scale * fit_multiplier(*parameters.reduced)
    else:
        from cloudmodel.series import reduced_multiplier  # numba is slow to import

        multiplier = parameters.scale * reduced_multiplier(*parameters.reduced)
    return multiplier, theory_limits(cloud, data, options, parameters, multiplier)


def destruction_probability(cloud: Cloud, atomic_data: AtomicSource = "default") -> Floats:
    """Return p_d, the chance per scattering of a loss to two-photon decay or to an H₂ line.

    It has the paper's form (Eq. 111), with the nearest lines as if at line centre.

    In dense atomic gas it levels off at A_2γ/3A_Lyα:

    >>> dense = Cloud(column_HI=1e24, temperature=1000, density_HI=1e14)
    >>> print(f"{destruction_probability(dense):.2e}")
    4.37e-09
    """
    data = load_atomic_data(atomic_data)
    probability = total_destruction(cloud, data)
    past = atomic_limits(cloud, data, own_absorption=False, escape=False)
    warn_of_masks(past | {"destructive": probability > MOST_DESTRUCTION}, cloud.shape, data)
    return np.broadcast_to(probability, cloud.shape).copy()[()]


def absorption_depth(cloud: Cloud, atomic_data: AtomicSource = "default") -> Floats:
    """Return the radial τ_abs: dust absorption plus Raman scattering (Eq. 114).

    >>> dusty = Cloud(column_HI=1e21, temperature=100, dust_to_gas=1)
    >>> print(f"{absorption_depth(dusty):.2f}")
    0.94
    """
    data = load_atomic_data(atomic_data)
    depth, past = total_absorption(cloud, data), atomic_limits(cloud, data, own_destruction=False)
    warn_of_masks({"h2_column": past["h2_column"]}, cloud.shape, data)
    return np.broadcast_to(depth, cloud.shape).copy()[()]

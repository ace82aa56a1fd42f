"""The force multiplier of a cloud, and its destruction probability and absorption depth."""

from typing import Any

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.absorption import total_absorption
from cloudmodel.cloud import Cloud
from cloudmodel.destruction import total_destruction
from cloudmodel.fit import reduced_multiplier as fit_multiplier
from cloudmodel.parameters import AtomicSource, refuse_beyond_theory, transfer_parameters
from cloudmodel.validity import MOST_DESTRUCTION, atomic_limits, warn_of_limits, warn_of_masks

METHODS = ("table", "transfer", "series", "fit")


def force_multiplier(
    cloud: Cloud,
    method: str = "table",
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Any = None,
    absorption_depth: Any = None,
) -> Floats:
    """Return M_F, the radial force of Lyα on the cloud over L_Lyα/c.

    ``method`` is "table" (a fast stand-in for the series), "series" (exact) or "fit" (the
    paper's). ``atomic_data`` is "default", "nebrin2025", a results folder or an ``AtomicData``.
    A ``destruction_probability`` or ``absorption_depth`` replaces the cloud's own.

    >>> cloud = Cloud(column_HI=1e22, temperature=100, dust_to_gas=0.01)
    >>> [round(force_multiplier(cloud, method)) for method in ("table", "series", "fit")]
    [403, 403, 398]
    """
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    data = load_atomic_data(atomic_data)
    if method == "transfer" or (
        method == "table"
        and (not isinstance(cloud, Cloud) or cloud.cavity.any() or cloud.source_width.any())
    ):
        from cloudmodel.transfer import solve

        given = {
            "destruction_probability": destruction_probability,
            "absorption_depth": absorption_depth,
        }
        return solve(cloud, data, recoil=recoil, **given).force_multiplier
    refuse_beyond_theory(cloud)
    if method == "table":
        from cloudmodel.table.clouds import cloud_multiplier  # numba is slow to import

        return cloud_multiplier(cloud, data, recoil, destruction_probability, absorption_depth)
    parameters = transfer_parameters(
        cloud,
        data,
        recoil=recoil,
        destruction_probability=destruction_probability,
        absorption_depth=absorption_depth,
    )
    warn_of_limits(cloud, parameters, data)
    if method == "fit":
        return parameters.scale * fit_multiplier(*parameters.reduced)
    from cloudmodel.series import reduced_multiplier

    return parameters.scale * reduced_multiplier(*parameters.reduced)


def destruction_probability(cloud: Cloud, atomic_data: AtomicSource = "default") -> Floats:
    """Return p_d, the chance per scattering of a loss to two-photon decay or to an H₂ line.

    In dense atomic gas it levels off at A_2γ/3A_Lyα:

    >>> dense = Cloud(column_HI=1e24, temperature=1000, density_HI=1e14)
    >>> print(f"{destruction_probability(dense):.2e}")
    4.37e-09
    """
    data = load_atomic_data(atomic_data)
    probability = total_destruction(cloud, data)
    limits = atomic_limits(cloud, data) | {"destructive": probability > MOST_DESTRUCTION}
    warn_of_masks(limits, cloud.shape, data)
    return np.broadcast_to(probability, cloud.shape).copy()[()]


def absorption_depth(cloud: Cloud, atomic_data: AtomicSource = "default") -> Floats:
    """Return τ_abs from the centre to the edge: dust absorption plus Raman scattering by H₂.

    >>> dusty = Cloud(column_HI=1e21, temperature=100, dust_to_gas=1)
    >>> print(f"{absorption_depth(dusty):.2f}")
    0.94
    """
    depth = total_absorption(cloud, load_atomic_data(atomic_data))
    return np.broadcast_to(depth, cloud.shape).copy()[()]

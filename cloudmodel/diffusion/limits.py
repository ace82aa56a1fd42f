"""Where the paper's diffusion theory, as the series and the fit solve it, stops holding."""

import math

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.diffusion.parameters import TransferParameters, transfer_parameters
from cloudmodel.gas.cloud import CAVITY_FIELDS, Cloud
from cloudmodel.physics.destruction import Mask
from cloudmodel.physics.line import thermal_speed
from cloudmodel.physics.options import Options
from cloudmodel.table.clouds import tabulated
from cloudmodel.validity.methods import MOST_TURBULENCE_IN_THEORY, own_limits

LEAST_A_TAU = 1e4
# The limits of Nebrin et al. 2025: |v|/b over (aτ)^⅔, and τ_abs over (aτ)^⅓.
MOST_SPEED = 1 / 12
MOST_ABSORPTION = 1 / (4 * math.sqrt(math.pi))
MOST_DESTRUCTION = 0.01  # the theory takes 1 − p_d for 1
# From the table: a little under 25%, since it has an error of its own.
_MOST_ERROR = 0.23


def theory_parameters(cloud: Cloud, data: AtomicData, options: Options) -> TransferParameters:
    """Return a cloud's parameters, and refuse what the diffusion theory does not have."""
    if not isinstance(cloud, Cloud):
        raise InputError(
            f"the series and the fit take a Cloud, not {cloud!r}: use the method transfer"
        )
    for name in (*CAVITY_FIELDS, "cavity", "source_width"):
        if getattr(cloud, name).any():
            raise InputError(
                f"the paper's diffusion theory (series and fit) has no {name}: use the method "
                "transfer"
            )
    return transfer_parameters(cloud, data, **vars(options))


def theory_limits(
    cloud: Cloud, data: AtomicData, options: Options, parameters: TransferParameters, result: Floats
) -> dict[str, Mask]:
    """Return which clouds are past each limit, given the M_F that the theory found for them.

    The line's core can matter at any aτ, so the result itself is held against the table.
    """
    full, _ = tabulated(cloud, data, options)  # NaN, and so no verdict, outside it
    width = np.cbrt(parameters.a_tau)
    speed = np.abs(cloud.velocity) / thermal_speed(cloud.temperature)
    return {
        "inaccurate": np.abs(result - full) > _MOST_ERROR * full,
        "thin": parameters.a_tau < LEAST_A_TAU,
        "fast": speed > MOST_SPEED * width * width,
        "dusty": parameters.absorption_depth > MOST_ABSORPTION * width,
        "turbulent": cloud.driving * cloud.mach > MOST_TURBULENCE_IN_THEORY,
        "destructive": parameters.destruction_probability > MOST_DESTRUCTION,
        **own_limits(cloud, data, options),
    }

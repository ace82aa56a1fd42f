"""From a cloud to the dimensionless numbers of the paper's diffusion theory (Eqs. 56–61).

Turbulence opens channels, so that photons diffuse through τ* = τ/C^⅓ and not τ, with C the
clumping factor. With β = (3/2π³)^⅙ (aτ*)^⅓,

    𝒫 = (6π)^½ p_d τ*/2                  x̃₁ = 2 β x̄
    γ̃₁ = 6^½ (v/b)(τ*/τ)/π               ε̃₁ = 2 π^½ β⁴ (τ_abs/τ)/a
    M_F = (τ*/τ)(aτ*)^⅓ × reduced_multiplier(source_size, 𝒫, x̃₁, γ̃₁, ε̃₁)
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.physics.continuum import total_absorption
from cloudmodel.physics.destruction import total_destruction
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.physics.options import AtomicSource, Options
from cloudmodel.physics.turbulence import channel_factor

FREQUENCY_SCALE = (3 / (2 * math.pi**3)) ** (1 / 6)  # β over (aτ*)^⅓
P_PER_DESTRUCTION = math.sqrt(6 * math.pi) / 2  # 𝒫 over p_d τ* (Eq. 18)
GAMMA_PER_SPEED = math.sqrt(6) / math.pi  # γ̃₁ over v/b (Eq. 22)
EPSILON_PER_DEPTH = 2 * math.sqrt(math.pi) * FREQUENCY_SCALE**4  # ε̃₁ over (aτ)^⅓ τ_abs (Eq. 23)

REDUCED_FIELDS = (
    FIELDS["source_size"],
    Field("P"),
    Field("x1"),
    Field("gamma1", minimum=-np.finfo(float).max),
    Field("epsilon1"),
)


@dataclass(frozen=True, eq=False)
class TransferParameters:
    """What the series and the fit need to know of a cloud. All fields have one shape."""

    source_size: Floats
    P: Floats
    x1: Floats
    gamma1: Floats
    epsilon1: Floats
    scale: Floats  # M_F over the reduced multiplier
    channel_factor: Floats  # τ*/τ: 1 without turbulence
    tau: Floats  # at line centre, for the mean density
    a_tau: Floats
    destruction_probability: Floats
    absorption_depth: Floats

    @property
    def reduced(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The arguments of ``reduced_multiplier``."""
        return self.source_size, self.P, self.x1, self.gamma1, self.epsilon1


def reduced_parameters(
    tau: Any,
    a_tau: Any,
    destruction: Any,
    recoil: Any,
    speed_ratio: Any,
    absorption: Any,
    channel_factor: Any,
) -> tuple[Any, Any, Any, Any, Any]:
    """Return 𝒫, x̃₁, γ̃₁, ε̃₁ and the scale of M_F, from τ, aτ, p_d, x̄, v/b, τ_abs and τ*/τ."""
    width = np.cbrt(a_tau * channel_factor)
    scale = width * channel_factor
    return (
        P_PER_DESTRUCTION * destruction * tau * channel_factor,
        2 * FREQUENCY_SCALE * width * recoil,
        GAMMA_PER_SPEED * speed_ratio * channel_factor,
        EPSILON_PER_DEPTH * scale * absorption,
        scale,
    )


def transfer_parameters(
    cloud: Cloud,
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> TransferParameters:
    """Return a cloud's parameters. A p_d or τ_abs given here replaces the cloud's own."""
    data = load_atomic_data(atomic_data)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    destruction, absorption = options.destruction_probability, options.absorption_depth
    destruction = total_destruction(cloud, data) if destruction is None else destruction
    absorption = total_absorption(cloud, data) if absorption is None else absorption
    shape = options.shape_with(cloud)

    temperature = cloud.temperature
    tau = line_centre_cross_section(temperature) * cloud.column_HI
    a_tau = voigt_parameter(temperature) * tau
    channels = channel_factor(cloud.mach, cloud.driving)
    reduced = reduced_parameters(
        tau,
        a_tau,
        destruction,
        recoil_parameter(temperature) if recoil else 0.0,
        cloud.velocity / thermal_speed(temperature),
        absorption,
        channels,
    )
    values = cloud.source_size, *reduced, channels, tau, a_tau, destruction, absorption
    return TransferParameters(*(np.broadcast_to(value, shape)[()] for value in values))


def checked_reduced(*arguments: Any) -> list[Floats]:
    """Check and broadcast the five arguments of ``reduced_multiplier``."""
    values = [field.floats(value) for field, value in zip(REDUCED_FIELDS, arguments, strict=True)]
    try:
        return list(np.broadcast_arrays(*values))
    except ValueError:
        shapes = (
            f"{field.name} {v.shape}" for field, v in zip(REDUCED_FIELDS, values, strict=True)
        )
        raise InputError(f"the arguments' shapes do not broadcast: {', '.join(shapes)}") from None

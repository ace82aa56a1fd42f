"""Log-normal density fluctuations, which open channels for diffusing photons.

The paper's model is a rescaling, and holds where photons diffuse through many clumps. The last
three functions carry it over to all clouds.
"""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter

# The aτ at which the wings next to the core become thick, and half of the rescaling applies.
_DIFFUSION_A_TAU = 10.0


def clumping_factor(mach: Floats, driving: Floats) -> Floats:
    """Return 𝒞 = ⟨ρ²⟩/⟨ρ⟩² = 1 + (b_s ℳ)² (Eq. 36)."""
    return 1 + (driving * mach) ** 2


def channel_factor(mach: Floats, driving: Floats) -> Floats:
    """Return τ*/τ = 𝒞^−⅓ (Eq. 47): photons diffuse as through a thinner cloud."""
    return 1 / np.cbrt(clumping_factor(mach, driving))


def faded_channel_factor(cloud: Cloud) -> Floats:
    """Return τ*/τ, faded to 1 as the cloud's wings become thin to the source's photons."""
    temperature, channels = cloud.temperature, channel_factor(cloud.mach, cloud.driving)
    a_tau = voigt_parameter(temperature) * (
        line_centre_cross_section(temperature) * cloud.column_HI
    )
    # The photons' mean x², as the nearest gas sees them.
    offset = ((cloud.cavity * cloud.velocity) ** 2 + cloud.source_width**2) / thermal_speed(
        temperature
    ) ** 2
    thin = _DIFFUSION_A_TAU + 2 * offset
    return channels * (thin + a_tau) / (channels * thin + a_tau)


def turbulent_multiplier(smooth: Floats, channels: Floats, source_depth: Floats) -> Floats:
    """Return M_F, from that of the rescaled smooth cloud (Eq. 88).

    Channels weaken the diffusing photons' force, but not the first push of a central source's,
    which is 1 at most. A source that is itself thick (τ = `source_depth`) gives no such push.
    """
    excess = np.maximum(smooth - 1, 0.0)
    first_push = smooth - excess + excess / (1 + excess) ** 2  # smooth, and 1 for a large M_F
    return channels * smooth + (1 - channels) * first_push / (1 + source_depth)


def turbulent_time(smooth: Floats, channels: Floats, cavity: Floats, escaped: Floats) -> Floats:
    """Return the trapping time, from the rescaled cloud's. No straight flight is shortened."""
    return channels * smooth + (1 - channels) * np.minimum(smooth, cavity + (1 - cavity) * escaped)

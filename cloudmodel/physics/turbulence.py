"""Log-normal density fluctuations, which open channels for diffusing photons.

The paper's model is a rescaling, and holds where photons diffuse through many clumps. The
functions after ``channel_factor`` carry it over to all clouds.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import emitted_line_width
from cloudmodel.physics.line import Real, line_centre_cross_section, thermal_speed, voigt_parameter

if TYPE_CHECKING:
    from cloudmodel.physics.medium import Medium

# The aτ at which the wings next to the core become thick, and half of the rescaling applies.
_DIFFUSION_A_TAU = 10.0
# The isothermal sound speed of atomic gas with helium (μ = 1.22), over hydrogen's thermal speed b.
_SOUND_SPEED = 0.64


def clumping_factor(mach: Floats, driving: Floats) -> Floats:
    """Return 𝒞 = ⟨ρ²⟩/⟨ρ⟩² = 1 + (b_s ℳ)² (Eq. 36)."""
    return 1 + (driving * mach) ** 2


def turbulent_speed(cloud: Cloud) -> Floats:
    """Return the 3-D dispersion of the turbulent velocity, ℳ c_s, in km/s."""
    return cloud.mach * _SOUND_SPEED * thermal_speed(cloud.temperature)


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
    offset = (
        (cloud.cavity * cloud.velocity) ** 2 + emitted_line_width(cloud) ** 2
    ) / thermal_speed(temperature) ** 2
    thin = _DIFFUSION_A_TAU + 2 * offset
    return channels * (thin + a_tau) / (channels * thin + a_tau)


def rescaled_medium(medium: "Medium", channels: float) -> "Medium":
    """Return the smooth medium that stands for a turbulent one (Eqs. 55–61).

    The HII region's dust and the odds of a hole are scaled too. Where either sets M_F, it is then
    the same with and without turbulence.
    """
    in_shell = np.arange(len(medium.radius)) >= medium.wall
    return replace(
        medium,
        hydrogen=np.where(in_shell, channels, 1) * medium.hydrogen,
        velocity=channels * medium.velocity,
        absorption=channels * medium.absorption,
        lines=replace(medium.lines, strength=channels * medium.lines.strength),
        open_fraction=rescaled_holes(medium.open_fraction, channels),
    )


def rescaled_holes(open_fraction: Real, channels: Real) -> Real:
    """Return the open fraction whose odds are `channels` times as large."""
    holes = channels * open_fraction
    return holes / (holes + (1 - open_fraction))


def first_push_share(cloud: Cloud) -> Floats:
    """Return the share of the photons that first meet the gas while they fly straight outward.

    Those of a source that is itself thick do not, nor those that leave through a hole.
    """
    depth = cloud.source_size * line_centre_cross_section(cloud.temperature) * cloud.column_HI
    return np.where(cloud.cavity_column > 0, 0.0, (1 - cloud.open_fraction) / (1 + depth))


def turbulent_multiplier(smooth: Floats, channels: Floats, pushing: Floats) -> Floats:
    """Return M_F, from that of the rescaled smooth cloud (Eq. 88).

    Channels weaken the diffusing photons' force, but not the first push of a central source's,
    which is 1 at most. `pushing` is the ``first_push_share``.
    """
    excess = np.maximum(smooth - 1, 0.0)
    first_push = smooth - excess + excess / (1 + excess) ** 2  # smooth, and 1 for a large M_F
    return channels * smooth + (1 - channels) * first_push * pushing


def turbulent_time(smooth: Floats, channels: Floats, cavity: Floats, escaped: Floats) -> Floats:
    """Return the trapping time, from the rescaled cloud's. No straight flight is shortened."""
    return channels * smooth + (1 - channels) * np.minimum(smooth, cavity + (1 - cavity) * escaped)

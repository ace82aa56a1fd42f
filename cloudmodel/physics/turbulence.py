"""Turbulence: density fluctuations open channels for the photons, and a cavity's wall moves.

The series and the fit use the paper's model, ``channel_factor``. The solver, the table and the
exports replace a turbulent cloud by a smooth one, its ``stand_in``, and scale that one's results.
Its 2p atoms collide as at the mean density: photons near a central source do not seek out the
clumps, whose collisions the paper's model adds.

The table traces these formulas, so they may not branch on a value.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import emitted_line_width
from cloudmodel.physics.line import Real, line_centre_cross_section, thermal_speed, voigt_parameter

if TYPE_CHECKING:
    from cloudmodel.physics.medium import Medium

# The aτ at which the wings next to the core become thick, and half of the effect applies.
_DIFFUSION_A_TAU = 10.0
# The isothermal sound speed of atomic gas with helium (μ = 1.22), over hydrogen's thermal speed b.
_SOUND_SPEED = 0.64
# A smaller cavity acts like a point source. The 3-D runs have none below 0.2.
_SMALL_CAVITY = 0.1
# A moving wall broadens the source's line up to this σ in km/s, the widest that the table serves.
WIDEST_LINE = 50.0


class Calibration(NamedTuple):
    """The model's constants, as the workflow's target `turbulence` fits them to 3-D runs."""

    # Photons diffuse as through a cloud that is thinner by 𝒞 to the power of minus:
    point: float = 0.147  # this, around a point source,
    cavity: float = 0.1  # plus this times the cavity's radius,
    extended: float = 0.27  # or this, if the source fills the cloud.
    dust: float = 8.0  # the (aτ)^⅓ τ_abs from which photons die too soon to find the channels
    # The motions of a cavity's wall take photons out of the line:
    wall_mach: float = 2.3  # above this Mach number at the wall,
    wall_power: float = 0.25  # M_F falls as this power of it,
    broadening: float = 2.9  # and the source's line is wider by this many times ℳ c_s.
    # Photons escape as from a cloud that is thinner by 𝒞 to the power of minus this.
    leak: float = 0.63


class StandIn(NamedTuple):
    """How to make the smooth cloud that stands for a turbulent one, and to scale its results."""

    channels: Floats  # the factor on its columns, its dust and its velocity
    # The factor on its M_F. It multiplies the HII region's dust and the odds of a hole too, so
    # where either of them sets M_F, that is the same with and without turbulence.
    weakening: Floats
    source_width: Floats
    # The share of the photons that first meet the gas while they fly straight outward. Those of a
    # source that is itself thick do not, nor those that leave through a hole.
    first_push: Floats
    leak: Floats  # the factor on the columns and the dust of the cloud that leaks as this one does


CALIBRATED = Calibration()


def clumping_factor(mach: Floats, driving: Floats) -> Floats:
    """Return 𝒞 = ⟨ρ²⟩/⟨ρ⟩² = 1 + (b_s ℳ)² (Eq. 36)."""
    return 1 + (driving * mach) ** 2


def turbulent_speed(cloud: Cloud) -> Floats:
    """Return the 3-D dispersion of the turbulent velocity, ℳ c_s, in km/s."""
    return cloud.mach * _SOUND_SPEED * thermal_speed(cloud.temperature)


def channel_factor(mach: Floats, driving: Floats) -> Floats:
    """Return τ*/τ = 𝒞^−⅓ (Eq. 47): photons diffuse as through a thinner cloud."""
    return 1 / np.cbrt(clumping_factor(mach, driving))


def stand_in(
    cloud: Cloud, absorption: Floats, destruction: Floats, rule: Calibration = CALIBRATED
) -> StandIn:
    """Return the stand-in for a cloud of this τ_abs and p_d. A smooth cloud is its own."""
    speed, width = thermal_speed(cloud.temperature), emitted_line_width(cloud)
    tau = line_centre_cross_section(cloud.temperature) * cloud.column_HI
    a_tau = voigt_parameter(cloud.temperature) * tau
    outflow2 = (cloud.cavity * cloud.velocity / speed) ** 2  # of the wall, in thermal speeds
    # Turbulence matters only if the wings are thick where the source's photons meet them.
    thin = _DIFFUSION_A_TAU + 2 * (outflow2 + (width / speed) ** 2)

    def faded(factor: Floats) -> Floats:
        return factor * (thin + a_tau) / (factor * thin + a_tau)

    # This falls from 1 to 0 as losses keep the photons within their first clump.
    reach = 1 / np.sqrt(1 + np.cbrt(a_tau) * absorption / rule.dust + destruction * tau)
    log_clumping = np.log(clumping_factor(cloud.mach, cloud.driving))
    central = (rule.point + rule.cavity * cloud.cavity) * (1 - cloud.source_size) * log_clumping
    extended = rule.extended * cloud.source_size * log_clumping
    # A steady outflow masks the random motions of a cavity's wall, and losses halve their effect.
    wall2 = _has_wall(cloud) * (cloud.mach / rule.wall_mach) ** 2 / (1 + outflow2)
    wall = rule.wall_power * (1 + reach) / 4 * np.log(1 + wall2)
    weakening = faded(np.exp(-(reach * central + extended + wall)))

    # An HII region's hot atoms set the width of the line, whatever the wall does.
    broadening2 = np.where(cloud.cavity_column > 0, 0.0, _has_wall(cloud)) * rule.broadening**2
    added2 = broadening2 * turbulent_speed(cloud) ** 2 * a_tau / (thin + a_tau)
    room2 = np.maximum(0.999 * WIDEST_LINE**2 - width**2, 1e-100)
    pushing = (1 - cloud.open_fraction) / (1 + cloud.source_size * tau)
    return StandIn(
        channels=faded(np.exp(-reach * (central + extended))),
        weakening=weakening,
        source_width=np.sqrt(width**2 + added2 * room2 / np.sqrt(added2**2 + room2**2)),
        first_push=np.where(cloud.cavity_column > 0, 0.0, pushing),
        # A source that fills the cloud lies mostly in the clumps, and gains nothing.
        leak=faded(np.exp(-rule.leak * (1 - cloud.source_size) * log_clumping)),
    )


def _has_wall(cloud: Cloud) -> Floats:
    """A smooth step, from 0 for no cavity to 1 for one as large as those of the 3-D runs."""
    return cloud.cavity**2 / (cloud.cavity**2 + _SMALL_CAVITY**2)


def pushed_medium(medium: "Medium", smooth: StandIn) -> "Medium":
    """Return the medium of a turbulent cloud's stand-in, which gives its force."""
    return replace(
        _thinned(medium, smooth.channels.item(), smooth.weakening.item()),
        velocity=smooth.channels.item() * medium.velocity,
        source_width=smooth.source_width.item(),
    )


def leaking_medium(medium: "Medium", smooth: StandIn) -> "Medium":
    """Return the medium that gives the fates of a turbulent cloud's photons, and their spectrum.

    The force comes from the many photons that stay in the gas around them, but escape from the
    few that find a channel. So no one smooth cloud has both. Photons cross its cavity more or
    less often than the true one, and the losses there are scaled to make up for that.
    """
    crossings = smooth.weakening * np.cbrt(smooth.channels / smooth.leak)
    return _thinned(medium, smooth.leak.item(), crossings.item())


def _thinned(medium: "Medium", gas: float, cavity_losses: float) -> "Medium":
    in_shell = np.arange(len(medium.radius)) >= medium.wall
    return replace(
        medium,
        hydrogen=np.where(in_shell, gas, 1) * medium.hydrogen,
        absorption=np.where(in_shell, gas, cavity_losses) * medium.absorption,
        lines=replace(medium.lines, strength=gas * medium.lines.strength),
        open_fraction=scaled_holes(medium.open_fraction, cavity_losses),
    )


def scaled_holes(open_fraction: Real, factor: Real) -> Real:
    """Return the open fraction whose odds are `factor` times as large."""
    holes = factor * open_fraction
    return holes / (holes + (1 - open_fraction))


def turbulent_multiplier(smooth: Floats, weakening: Floats, first_push: Floats) -> Floats:
    """Return M_F, from that of the stand-in.

    Turbulence weakens the force of the diffusing photons, but not the first push of a central
    source's, which is 1 at most.
    """
    excess = np.maximum(smooth - 1, 0.0)
    at_most_one = smooth - excess + excess / (1 + excess) ** 2  # without a kink at 1
    return weakening * smooth + (1 - weakening) * at_most_one * first_push


def turbulent_time(
    cloud: Cloud, smooth: StandIn, pushed: float, leaking: float, escaped: float
) -> float:
    """Return the trapping time, from those in the ``pushed_medium`` and the ``leaking_medium``.

    It follows the force where photons fill a cavity or the cloud. Around a point source the force
    comes from near the centre, and the time from the photons that travel far.
    """

    def shortened(time: float, factor: Floats) -> Floats:  # but not its straight flights
        return factor * time + (1 - factor) * min(time, cloud.cavity + (1 - cloud.cavity) * escaped)

    is_point = (1 - cloud.source_size) * (1 - _has_wall(cloud))
    around_point, filling = shortened(leaking, smooth.channels), shortened(pushed, smooth.weakening)
    return (filling + is_point * (around_point - filling)).item()


def scatter(cloud: Cloud) -> Floats:
    """Return the standard deviation of M_F between realisations, over its mean.

    This describes the 3-D runs to within a factor of about 2. A cavity's wall samples many clumps,
    and so varies less than the gas around a point.
    """
    return 0.07 * np.log(clumping_factor(cloud.mach, cloud.driving)) / (1 + 2 * cloud.cavity)


def model_error(cloud: Cloud) -> Floats:
    """Return by how much, relatively, the mean M_F in real turbulence may differ from the model."""
    return 0.25 * (1 - 1 / clumping_factor(cloud.mach, cloud.driving))

"""Turbulence: density fluctuations open channels for the photons, and motions shift them.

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
_ONSET = 3.0  # the (aτ)^⅓ at which channels have half of their effect
_MOST_LOG_CLUMPING = 20.0  # towards this ln 𝒞, more clumping opens no more channels
_FEW_ESCAPE = 0.02  # below this escape fraction, too few photons travel far to set the time
# The isothermal sound speed of atomic gas with helium (μ = 1.22), over hydrogen's thermal speed b.
_SOUND_SPEED = 0.64
# A smaller cavity acts like a point source. The 3-D runs have none below this.
_SMALL_CAVITY = 0.1
# A moving wall broadens the source's line up to this σ in km/s, the widest that the table serves.
WIDEST_LINE = 50.0


class Calibration(NamedTuple):
    """The model's constants, as the workflow's target `turbulence` fits them to 3-D runs."""

    # Photons diffuse as through a cloud that is thinner by 𝒞 to the power of minus:
    point: float = 0.79  # this around a point source,
    shell: float = 0.57  # and this around a cavity.
    # The M_F of that cloud is too high by 𝒞 to the power of:
    central: float = 0.038  # this for either of those,
    extended: float = 0.31  # and this for a source that fills the cloud.
    # The stand-in's dust, and an extended source's flow, are less by these powers of that factor.
    dust: float = 0.59
    flow: float = 1.36
    # Moving gas shifts photons out of the line, by about ℳ/(aτ)^⅓ of its width. That adds to 1/M_F:
    motion: float = 0.062  # this times the shift, 𝒞^¼, and cavity^⅓ or source_size,
    drift: float = 0.033  # and this times its square at a wall, unless that bounds an HII region.
    hii_shift: float = 0.55  # the greatest shift around an HII region
    broadening: float = 2.26  # a wall widens any other source's line by this many times ℳ c_s
    # Photons escape as from a cloud that is thinner by 𝒞 to the power of minus this.
    leak: float = 0.58


class StandIn(NamedTuple):
    """How to make the smooth cloud that stands for a turbulent one, and to scale its results."""

    channels: Floats  # the factor on its columns
    dust: Floats  # on its τ_abs
    flow: Floats  # on its velocity
    # The factor on its M_F. It multiplies the HII region's dust and the odds of a hole too, so
    # where either of them sets M_F, the channels do not change it.
    weakening: Floats
    shift_loss: Floats  # what the gas's motions then add to 1/M_F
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


def stand_in(cloud: Cloud, rule: Calibration = CALIBRATED) -> StandIn:
    """Return a cloud's stand-in. A smooth cloud is its own.

    None of its factors depends on the dust or on p_d, so that neither of those can raise M_F.
    """
    speed, width = thermal_speed(cloud.temperature), emitted_line_width(cloud)
    tau = line_centre_cross_section(cloud.temperature) * cloud.column_HI
    a_tau = voigt_parameter(cloud.temperature) * tau
    wings = np.cbrt(a_tau)  # about the x at which photons leave a static cloud
    size, has_wall, is_ionised = cloud.source_size, _has_wall(cloud), cloud.cavity_column > 0
    outflow2 = (cloud.cavity * cloud.velocity / speed) ** 2  # of the wall, in thermal speeds
    # Turbulence matters only if the wings are thick where the source's photons meet them.
    thin = _DIFFUSION_A_TAU + 2 * (outflow2 + (width / speed) ** 2)
    is_thick = a_tau / (thin + a_tau)

    clumping = clumping_factor(cloud.mach, cloud.driving)
    log_clumping = np.log(clumping)
    # The channels' effects, as logarithms: `thinning` of the gas, and `lowering` of M_F.
    opened = log_clumping * a_tau / (thin + _ONSET * wings**2 + a_tau)
    central = (1 - size) * opened / (1 + log_clumping / _MOST_LOG_CLUMPING)
    thinning = central * (rule.point + has_wall * (rule.shell - rule.point))
    extended = rule.extended * size * opened
    lowering = rule.central * central + extended

    # An HII region's hot atoms give each photon a new frequency, so the wall's shifts cannot add
    # up there. A steady outflow masks them.
    adds_up = np.where(is_ionised, 0.0, has_wall)
    shift = cloud.mach * wings**2 / (thin + a_tau)
    shift = shift / (1 + np.where(is_ionised, shift / rule.hii_shift, 0.0))
    moving = rule.motion * (has_wall * np.cbrt(cloud.cavity) + size)
    loss = shift * (moving * np.sqrt(np.sqrt(clumping)) + rule.drift * adds_up * shift)
    added2 = adds_up * (rule.broadening * turbulent_speed(cloud)) ** 2 * is_thick
    room2 = np.maximum(0.999 * WIDEST_LINE**2 - width**2, 1e-100)
    return StandIn(
        channels=np.exp(-thinning),
        dust=np.exp(-(thinning + rule.dust * lowering)),
        # Photons from a point cross only part of the flow, but in a cavity they meet its wall's.
        flow=np.exp(-((1 - has_wall) * thinning / 2 + rule.flow * extended)),
        weakening=np.exp(-lowering),
        shift_loss=loss / np.sqrt(1 + outflow2),
        source_width=np.sqrt(width**2 + added2 * room2 / np.sqrt(added2**2 + room2**2)),
        first_push=np.where(is_ionised, 0.0, (1 - cloud.open_fraction) / (1 + size * tau)),
        # A source that fills the cloud lies mostly in the clumps, and gains nothing.
        leak=np.exp(-rule.leak * (1 - size) * log_clumping * is_thick),
    )


def _has_wall(cloud: Cloud) -> Floats:
    """A smooth step, from 0 for no cavity to 1 for one as large as those of the 3-D runs."""
    return cloud.cavity**2 / (cloud.cavity**2 + _SMALL_CAVITY**2)


def pushed_medium(medium: "Medium", smooth: StandIn) -> "Medium":
    """Return the medium of a turbulent cloud's stand-in, which gives its force."""
    return replace(
        _thinned(medium, smooth.channels.item(), smooth.dust.item(), smooth.weakening.item()),
        velocity=smooth.flow.item() * medium.velocity,
        source_width=smooth.source_width.item(),
    )


def leaking_medium(medium: "Medium", smooth: StandIn) -> "Medium":
    """Return the medium that gives the fates of a turbulent cloud's photons, and their spectrum.

    The force comes from the many photons that stay in the gas around them, but escape from the
    few that find a channel. So no one smooth cloud has both. Photons cross its cavity more or
    less often than the true one, and the losses there are scaled to make up for that.
    """
    crossings = smooth.weakening * np.cbrt(smooth.channels / smooth.leak)
    return _thinned(medium, smooth.leak.item(), smooth.leak.item(), crossings.item())


def _thinned(medium: "Medium", gas: float, dust: float, cavity_losses: float) -> "Medium":
    in_shell = np.arange(len(medium.radius)) >= medium.wall
    return replace(
        medium,
        hydrogen=np.where(in_shell, gas, 1) * medium.hydrogen,
        absorption=np.where(in_shell, dust, cavity_losses) * medium.absorption,
        lines=replace(medium.lines, strength=gas * medium.lines.strength),
        open_fraction=scaled_holes(medium.open_fraction, cavity_losses),
    )


def scaled_holes(open_fraction: Real, factor: Real) -> Real:
    """Return the open fraction whose odds are `factor` times as large."""
    holes = factor * open_fraction
    return holes / (holes + (1 - open_fraction))


def whole_weakening(smooth: Floats, weakening: Floats, shift_loss: Floats) -> Floats:
    """Return the factor on the stand-in's M_F, from the channels and the motions together."""
    return weakening / (1 + shift_loss * weakening * np.abs(smooth))


def turbulent_multiplier(smooth: Floats, weakening: Floats, first_push: Floats) -> Floats:
    """Return M_F, from that of the stand-in and its ``whole_weakening``.

    Turbulence weakens the force of the diffusing photons, but not the first push of a central
    source's, which is 1 at most.
    """
    excess = np.maximum(smooth - 1, 0.0)
    at_most_one = smooth - excess + excess / (1 + excess) ** 2  # without a kink at 1
    return weakening * smooth + (1 - weakening) * at_most_one * first_push


def turbulent_time(cloud: Cloud, smooth: StandIn, pushed: float, escaped: float) -> float:
    """Return the trapping time, from that in the ``pushed_medium`` and the escape fraction.

    It follows the force where photons fill a cavity or the cloud. Around a point source the force
    comes from near the centre, and the time from the photons that travel far. Those find wider
    channels, unless nearly all die first.
    """
    travels = (1 - _has_wall(cloud)) * escaped / (escaped + _FEW_ESCAPE)
    factor = smooth.weakening * smooth.channels ** (travels / 3)
    straight = min(pushed, cloud.cavity + (1 - cloud.cavity) * escaped)  # flights stay as long
    return (factor * pushed + (1 - factor) * straight).item()


def scatter(cloud: Cloud) -> Floats:
    """Return the standard deviation of M_F between realisations, over its mean.

    This describes the 3-D runs to within a factor of about 2. A cavity's wall samples many clumps,
    and so varies less than the gas around a point.
    """
    return 0.07 * np.log(clumping_factor(cloud.mach, cloud.driving)) / (1 + 2 * cloud.cavity)


def model_error(cloud: Cloud) -> Floats:
    """Return by how much, relatively, the mean M_F in real turbulence may differ from the model."""
    return 0.25 * (1 - 1 / clumping_factor(cloud.mach, cloud.driving))

"""Turbulence: density fluctuations open channels for the photons, and motions shift them.

The series and the fit use the paper's model, ``channel_factor``. The solver, the table and the
exports replace a turbulent cloud by a smooth one, its ``stand_in``, and scale that one's results.
Around a central source its 2p atoms collide as at the mean density: those photons do not seek out
the clumps, whose collisions the paper's model adds.

The table traces these formulas, so they may not branch on a value. They use roots and squares,
which are quicker there than general powers.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import emitted_line_width
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter

if TYPE_CHECKING:
    from cloudmodel.physics.medium import Medium

# The numbers from here to `Calibration` shape the model, and are not fitted with its constants.

# The aτ at which the wings next to the core become thick, and half of the effect applies.
_DIFFUSION_A_TAU = 10.0
_ONSET = 10.0  # the (aτ)^⅓ at which channels have half of their effect
_MOST_LOG_CLUMPING = 20.0  # towards this ln 𝒞, more clumping opens no more channels
# Motions matter to an extended source's losses from this flow, in thermal speeds, or this shift on.
_FAST_FLOW, _LARGE_SHIFT = 6.0, 0.1
# Few of the ensemble's extended sources have strong collisions, so 3-D tests check the next two.
_CLUMP_DESTRUCTION = 0.017  # as `clump_dust` below, for p_d τ
_COLLISIONS = 15.0  # the weight of the p_d that clumping adds
_MASKING = 6.0  # a wall's flow masks its motions once this × cavity × (velocity/b)² exceeds ℳ
_FEW_ESCAPE = 0.02  # below this escape fraction, too few photons travel far to set the time
# The isothermal sound speed of atomic gas with helium (μ = 1.22), over hydrogen's thermal speed b.
_SOUND_SPEED = 0.64
# A smaller cavity acts like a point source. The 3-D runs have none below 0.1.
_SMALL_CAVITY = 0.07
# A moving wall broadens the source's line up to this σ in km/s, the widest that the table serves.
WIDEST_LINE = 50.0


class Calibration(NamedTuple):
    """The model's constants, as the workflow's target `turbulence` fits them to 3-D runs."""

    # A central source's photons diffuse as through gas that is thinner by 𝒞 to minus this power.
    channels: float = 0.87
    dust: float = 0.82  # The dust is thinner by this power of the same factor.
    # A source that fills the cloud has its M_F weakened instead, by 𝒞 to the power of minus this.
    extended: float = 0.36
    flow: float = 0.70  # Its flow is slower by about this power of that factor.
    clump_dust: float = 0.34  # its clumps' dust counts in full up to this (aτ)^⅓ τ_abs
    # Moving gas shifts photons out of the line, by about ℳ/(aτ)^⅓ of its width. That adds to 1/M_F
    # the shift times:
    point_motion: float = 0.0044  # this around a point source,
    wall_motion: float = 0.074  # this × cavity^⅓ 𝒞^¼ (shift × b in km/s)^⅛ at a wall,
    extended_motion: float = 0.20  # and this within a source.
    hii_shift: float = 1.47  # around an HII region the shift is at most this × 𝒞^−¼
    broadening: float = 2.2  # a wall widens any other source's line by this many times ℳ c_s
    # Photons escape as from a cloud that is thinner by 𝒞 to the power of minus this.
    leak: float = 0.53


class StandIn(NamedTuple):
    """How to make the smooth cloud that stands for a turbulent one, and to scale its results."""

    channels: Floats  # the factor on its columns
    dust: Floats  # on its τ_abs
    flow: Floats  # on its velocity
    destruction: Floats  # its p_d
    weakening: Floats  # the factor on its M_F
    shift_loss: Floats  # what the gas's motions then add to 1/M_F
    source_width: Floats
    # The share of the photons that first meet the gas while they fly straight outward. Those of a
    # source that is itself thick do not, nor those that leave through a hole.
    first_push: Floats
    leak: Floats  # the factor on the columns of the cloud that leaks as this one does
    leak_dust: Floats  # and on its τ_abs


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
    cloud: Cloud,
    absorption: Floats,
    destruction: Floats,
    extra_destruction: Floats,
    rule: Calibration = CALIBRATED,
) -> StandIn:
    """Return a cloud's stand-in. A smooth cloud is its own.

    The cloud has the τ_abs `absorption`. Its p_d is `destruction` at the mean density, and clumping
    adds `extra_destruction`. The stand-in's losses grow with these three, and nothing else depends
    on them, so they cannot raise M_F.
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
    shift = cloud.mach * wings**2 / (thin + a_tau)  # by the motions, as a share of the line's width

    clumping = clumping_factor(cloud.mach, cloud.driving)
    log_clumping = np.log(clumping)
    opened = log_clumping * a_tau / (thin + _ONSET * wings**2 + a_tau)  # the part that has effect
    opened = opened / (1 + log_clumping / _MOST_LOG_CLUMPING)
    # The channels' effects, as logarithms: `thinning` of the gas, and `lowering` of M_F. Photons
    # that a wall shifts out of the line have no need of channels.
    thinning = rule.channels * (1 - size) * opened / (1 + has_wall * shift)
    lowering = rule.extended * size * opened
    weakening, slowing = np.exp(-lowering), rule.flow * lowering * (1 + log_clumping / 4)

    # A source that fills the cloud lies mostly in the clumps, which add to its losses. That levels
    # off later if the gas moves, since its motions free the photons sooner.
    delay = np.sqrt(1 + (cloud.velocity / (_FAST_FLOW * speed)) ** 2)
    per_dust = wings * absorption / (rule.clump_dust * delay * (1 + shift / _LARGE_SHIFT))
    source_dust = weakening + _levelled(1 / weakening - weakening, per_dust)
    in_clumps = (1 / (weakening**2) ** 2 - weakening) * destruction
    in_clumps = in_clumps + size * _COLLISIONS * extra_destruction
    in_clumps = _levelled(in_clumps, tau / (_CLUMP_DESTRUCTION * delay))

    # A stirred wall adds to the square of the line's width, at most until the table's room is used.
    unmasked = _unmasked_motions(cloud)
    added2 = np.where(is_ionised, 0.0, has_wall) * is_thick
    added2 = added2 * (rule.broadening * unmasked * turbulent_speed(cloud)) ** 2
    room2 = np.maximum(0.999 * WIDEST_LINE**2 - width**2, 1e-100)
    leak = np.exp(-rule.leak * (1 - size) * log_clumping * is_thick)
    return StandIn(
        channels=np.exp(-thinning),
        dust=np.exp(-rule.dust * thinning) * source_dust,
        # Photons from a point cross only part of the flow, but in a cavity they meet its wall's.
        flow=np.exp(-((1 - has_wall) * thinning / 2 + slowing)),
        destruction=np.minimum(weakening * destruction + in_clumps, 1.0),
        weakening=weakening,
        shift_loss=unmasked * _shift_loss(cloud, shift, rule),
        source_width=np.sqrt(width**2 + added2 * room2 / np.sqrt(added2**2 + room2**2)),
        first_push=np.where(is_ionised, 0.0, (1 - cloud.open_fraction) / (1 + size * tau)),
        leak=leak,
        leak_dust=leak * source_dust,
    )


def _levelled(in_clumps: Floats, depth_of_one: Floats) -> Floats:
    """What counts of a loss in the clumps, if a loss of 1 has this depth.

    Once they take most of the photons that are born there, the force comes from those born in the
    gaps, and more loss in the clumps matters less.
    """
    return in_clumps / np.sqrt(1 + in_clumps * depth_of_one)


def _shift_loss(cloud: Cloud, shift: Floats, rule: Calibration) -> Floats:
    """What turbulent motions add to 1/M_F, if they shift photons by this share of the line."""
    speed, clumping = thermal_speed(cloud.temperature), clumping_factor(cloud.mach, cloud.driving)
    # An HII region's hot atoms give each photon a new frequency, so the shifts cannot add up.
    most_shift = rule.hii_shift / np.sqrt(np.sqrt(clumping))
    shift = shift / (1 + np.where(cloud.cavity_column > 0, shift / most_shift, 0.0))
    roughness = np.sqrt(np.sqrt(clumping * np.sqrt(shift * speed)))
    at_wall = rule.wall_motion * np.cbrt(cloud.cavity) * roughness
    in_gas = rule.point_motion + cloud.source_size * (rule.extended_motion - rule.point_motion)
    return shift * (in_gas + _has_wall(cloud) * (at_wall - in_gas))


def _unmasked_motions(cloud: Cloud) -> Floats:
    """The share of a wall's turbulent motions that still matters beside its steady flow."""
    flow2 = cloud.cavity * (cloud.velocity / thermal_speed(cloud.temperature)) ** 2
    return np.sqrt(cloud.mach / np.maximum(cloud.mach + _MASKING * flow2, 1e-100))


def _has_wall(cloud: Cloud) -> Floats:
    """A smooth step, from 0 for no cavity to 1 for one as large as those of the 3-D runs."""
    return cloud.cavity**2 / (cloud.cavity**2 + _SMALL_CAVITY**2)


def pushed_medium(medium: "Medium", smooth: StandIn) -> "Medium":
    """Return the medium of a turbulent cloud's stand-in, which gives its force."""
    return replace(
        _thinned(medium, smooth.channels, smooth.dust, smooth.destruction),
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
    holes = crossings.item() * medium.open_fraction  # it is their odds that are scaled
    leaky = _thinned(medium, smooth.leak, smooth.leak_dust, smooth.destruction)
    return replace(
        leaky,
        absorption=np.where(medium.in_shell, 1, crossings.item()) * leaky.absorption,
        open_fraction=holes / (holes + (1 - medium.open_fraction)),
    )


def _thinned(medium: "Medium", gas: Floats, dust: Floats, destruction: Floats) -> "Medium":
    """Scale the shell's gas and dust, and set its p_d. The HII region stays as it is."""
    return replace(
        medium,
        hydrogen=np.where(medium.in_shell, gas.item(), 1) * medium.hydrogen,
        absorption=np.where(medium.in_shell, dust.item(), 1) * medium.absorption,
        destruction=np.where(medium.in_shell, destruction.item(), medium.destruction),
        lines=replace(medium.lines, strength=gas.item() * medium.lines.strength),
    )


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

"""From a cloud's fields to the networks' inputs and the limits, and from their output to M_F.

These functions are the table's only statement of the physics. NumPy evaluates them as they are,
and ``tracing`` turns them into the compiled kernel and into C and Fortran. So they, and all that
they call, may use only what ``tracing`` knows, and may not branch on a value.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import cavity_dust_depth
from cloudmodel.physics.continuum import dust_depth, raman_depth
from cloudmodel.physics.destruction import (
    Mask,
    cloud_colliders,
    molecular_ratio,
    two_photon_probability,
)
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.physics.medium import absorbing_column
from cloudmodel.physics.turbulence import (
    WIDEST_LINE,
    clumping_factor,
    stand_in,
    turbulent_multiplier,
    whole_weakening,
)
from cloudmodel.table.atomic_rows import RATE_DENSITIES, Constants, group_strengths
from cloudmodel.table.features import LEAST_LINE_DEPTH, Features, features
from cloudmodel.table.points import LEAST_FILLED_CAVITY, Point
from cloudmodel.validity.atomic_data import ATOMIC_LIMITS, past_h2_limits
from cloudmodel.validity.methods import (
    TENUOUS,
    has_ions_in_shell,
    is_rough,
    is_turbulent,
    is_unchecked,
)

NOT_GIVEN = -1.0  # in place of a p_d or a τ_abs, it leaves the cloud's own
# The bit of each limit in a cloud's flags. The exports' users rely on them, so a new limit takes a
# new bit, and bits 0, 1, 2 and 4 stay those of the diffusion theory's limits.
LIMIT_BITS = {
    "turbulent": 3,
    **{name: 5 + index for index, name in enumerate(ATOMIC_LIMITS)},
    "ions_in_shell": 18,
    "rough": 19,
    "unchecked": 20,
    "saturated": 21,
    "outside_table": 22,
}

# What the table serves. The networks were trained a little beyond it.
COLDEST_TABULATED, HOTTEST_TABULATED, COLDEST_LINES = 1.0, 1e9, 260.0  # K
FASTEST = 3e4  # km/s
MOST_THERMAL_SPEEDS, MOST_TAU, MOST_ABSORPTION, MOST_LINES = 4000.0, 1e15, 1e7, 1e12
# A given p_d acts in an HII region too, where the networks know of none.
_MOST_HII_DESTRUCTION = 1e-7


class Frame(NamedTuple):
    """What turns the networks' output into M_F."""

    direct: Floats
    scale: Floats
    weakening: Floats
    shift_loss: Floats
    first_push: Floats


class Prepared(NamedTuple):
    """All that follows from a cloud's fields without the networks."""

    seen: Features
    frame: Frame
    flags: Floats
    destruction: Floats  # p_d in the paper's form


def prepared(
    cloud: Cloud,
    given_destruction: Any,
    given_absorption: Any,
    recoil: Any,
    constants: Constants,
    row: Sequence[Floats] | Floats,
) -> Prepared:
    """Return a cloud's inputs to the networks, given the row of atomic data at its temperature."""
    temperature, clumping = cloud.temperature, clumping_factor(cloud.mach, cloud.driving)
    collisions: Any = sum(row[k] * getattr(cloud, name) for k, name in enumerate(RATE_DENSITIES))
    two_photon = two_photon_probability(clumping * collisions, cloud.redshift)
    owns_destruction = 1.0 * (given_destruction == NOT_GIVEN)
    owns_absorption = 1.0 * (given_absorption == NOT_GIVEN)

    in_lte, departures = group_strengths(cloud, constants, row)
    in_lte = [owns_destruction * strength for strength in in_lte]
    near, middle, far = (strength * b for strength, b in zip(in_lte, departures, strict=True))
    central = molecular_ratio(cloud) * (
        constants.central_near * near
        + constants.central_middle * middle
        + constants.central_far * far
    )
    calm = two_photon_probability(collisions, cloud.redshift)  # at the mean density
    destruction = calm + (1 - constants.absorbs) * central
    destruction = np.where(given_destruction == NOT_GIVEN, destruction, given_destruction)
    columns = cloud.column_HI, cloud.column_H2, cloud.column_HII
    absorption = dust_depth(constants.dust, cloud.dust_to_gas, *columns)
    absorption = absorption + raman_depth(constants.raman, cloud.column_H2)
    absorption = np.where(given_absorption == NOT_GIVEN, absorption, given_absorption)

    smooth = stand_in(cloud, absorption, destruction, owns_destruction * (two_photon - calm))
    cross_section, channels = line_centre_cross_section(temperature), smooth.channels
    tau = cross_section * cloud.column_HI
    hydrogens = cloud.column_HI, cloud.column_H2, cloud.density_HI, cloud.density_H2
    absorbing = constants.absorbs * channels * cross_section * absorbing_column(*hydrogens)
    point, outside = _within_domain(
        Point(
            temperature,
            channels * tau,
            smooth.dust * absorption,
            smooth.destruction,
            smooth.flow * cloud.velocity,
            smooth.source_width,
            cloud.cavity,
            cloud.source_size,
            recoil,
            absorbing * near,
            absorbing * middle,
            absorbing * far,
            departures[-1],
            1.0 * (cloud.cavity_column > 0),
            cavity_dust_depth(constants.dust, cloud),
            cloud.open_fraction,
        ),
        known_lines=row[-1] > 0.5,
    )
    outside = outside | ((cloud.cavity_column > 0) & (given_destruction > _MOST_HII_DESTRUCTION))
    seen = features(point)

    path = np.cbrt(voigt_parameter(temperature) * tau) * owns_absorption
    dust = constants.dust * cloud.dust_to_gas
    h2_limits = past_h2_limits(
        *hydrogens,
        cloud_colliders(cloud)[0],
        1 / np.maximum(tau, 1e-100),
        two_photon,
        near + middle + far,
        in_lte[0] + in_lte[1] + in_lte[2],
        path * (2 * dust + constants.raman) * cloud.column_HI,
        path * dust * (cloud.column_HI + cloud.column_HII),
        temperature * constants.per_hottest_collision,
        np.add(constants.lte_data, 0.0),
        constants.short_list * cloud.column_HI * (temperature / 1000) ** 2,
    )
    beyond_grid = (temperature < constants.coldest) | (temperature > constants.hottest)
    limits = dict(zip(ATOMIC_LIMITS, (beyond_grid, *h2_limits), strict=True)) | {
        "turbulent": is_turbulent(cloud, tau),
        "ions_in_shell": has_ions_in_shell(cloud),
        "rough": is_rough(cloud, point.line_depth, point.tau, point.velocity)
        & np.logical_not(outside),
        "unchecked": is_unchecked(tau, temperature, cloud.velocity),
        "saturated": destruction > 1,
        "outside_table": outside,
    }
    flags: Any = sum(np.where(past, 2.0 ** LIMIT_BITS[name], 0.0) for name, past in limits.items())
    frame = Frame(seen.direct, seen.scale, smooth.weakening, smooth.shift_loss, smooth.first_push)
    return Prepared(seen, frame, flags, two_photon + central)


def finished(output: Floats, frame: Frame) -> Floats:
    """Return M_F, given the networks' blended output."""
    smooth = frame.direct + frame.scale * np.exp(output)
    weakening = whole_weakening(smooth, frame.weakening, frame.shift_loss)
    return turbulent_multiplier(smooth, weakening, frame.first_push)


def _within_domain(point: Point, known_lines: Mask) -> tuple[Point, Mask]:
    """The nearest point that the networks know, and where it cannot stand for the true one.

    With next to no hydrogen it always can, since nothing then depends on the temperature or flow.
    """

    def clipped(value: Floats, low: Any, high: Any) -> Floats:
        return np.minimum(np.maximum(value, low), high)

    fastest = np.minimum(MOST_THERMAL_SPEEDS * thermal_speed(point.temperature), FASTEST)
    nearest = point._replace(
        temperature=clipped(point.temperature, COLDEST_TABULATED, HOTTEST_TABULATED),
        tau=np.minimum(point.tau, MOST_TAU),
        absorption=np.minimum(point.absorption, MOST_ABSORPTION),
        cavity_dust=np.minimum(point.cavity_dust, MOST_ABSORPTION),
        velocity=clipped(point.velocity, -fastest, fastest),
        source_width=np.minimum(point.source_width, WIDEST_LINE),
        near_lines=np.minimum(point.near_lines, MOST_LINES),
        middle_lines=np.minimum(point.middle_lines, MOST_LINES),
        far_lines=np.minimum(point.far_lines, 1e4 * MOST_LINES),
    )
    lines = point.line_depth
    inside = (lines <= LEAST_LINE_DEPTH) | (known_lines & (point.temperature >= COLDEST_LINES))
    for own, kept in zip(point, nearest, strict=True):
        if own is not kept:
            inside = inside & (own == kept)
    # A NaN, from fields so large that they overflow, passes neither test.
    served = inside | (point.tau + lines + point.ionised < TENUOUS)
    served = served & (point.destruction + point.absorption >= 0)
    is_filled = point.ionised + point.open_fraction > 0
    served = served & np.logical_not(is_filled & (point.cavity < LEAST_FILLED_CAVITY))
    return nearest, np.logical_not(served)

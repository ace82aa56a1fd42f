"""From a user's cloud and options to the tracer of its photons."""

import math
import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.dataset import AtomicData
from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.quantities import Field
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.cube import Cube
from cloudmodel.gas.profile import Profile
from cloudmodel.montecarlo.cells import cells_of, slabs_of
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.tracers import LayeredTracer, SphereTracer, Tracer
from cloudmodel.montecarlo.walls import has_smeared_wall, with_smooth_walls
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.physics.medium import Medium, local_gas, medium_of
from cloudmodel.physics.options import ABSORPTION_DEPTH, DESTRUCTION_PROBABILITY, Options
from cloudmodel.validity.atomic_data import atomic_limits
from cloudmodel.validity.methods import has_ions_in_shell, warn_of_masks

_CORE_SKIPPING = Field("core_skipping", maximum=1e6)
# Beyond these the sampler's single-precision bounds would overflow, and the physics is long gone.
_TEMPERATURE = Field("temperature", "K", minimum=1e-6, maximum=1e12)
_MOST_DEPTH = 1e100  # the square of a free path must not underflow
_MOST_LAYERED_DEPTH = 1e16  # a free path must not be lost in the rounding of a height
_MOST_CELL_DEPTH = 1e15  # nor in that of a position within a cell
_MOST_PHOTONS = 2**62  # so that an index fits the kernel's integers
_MOST_SPEED = 0.01  # over the speed of light: terms of that order are left out


def tracer_of(
    gas: Cloud | Profile | Cube,
    data: AtomicData,
    core_skipping: Any,
    recoil: bool,
    destruction_probability: Any,
    absorption_depth: Any,
) -> Tracer:
    """The tracer for one smooth cloud, a profile or a cube, or an error that says why not."""
    x_crit = None if core_skipping is None else _one_number(_CORE_SKIPPING, core_skipping)
    if isinstance(gas, Cube):
        given = (
            (DESTRUCTION_PROBABILITY, destruction_probability),
            (ABSORPTION_DEPTH, absorption_depth),
        )
        losses = (None if v is None else np.array(_one_number(field, v)) for field, v in given)
        return _cube_tracer(gas, data, Options(bool(recoil), *losses), x_crit)
    medium = medium_of(
        gas,
        data,
        recoil=recoil,
        destruction_probability=destruction_probability,
        absorption_depth=absorption_depth,
    )
    if isinstance(gas, Cloud) and np.any(gas.mach > 0):
        raise InputError(
            f"Monte Carlo needs a smooth cloud, and mach = {np.max(gas.mach):g} makes this one "
            "turbulent: set mach to 0, or use the method transfer"
        )
    _TEMPERATURE.floats(gas.temperature)
    if isinstance(gas, Cloud) and not (
        medium.radius[0] or medium.source_width or medium.lines.strength.any()
    ):
        _check_depths(medium, _MOST_DEPTH)
        return _sphere_tracer(medium, gas.source_size.item(), x_crit or 0.0)
    _check_depths(medium, _MOST_LAYERED_DEPTH)
    return LayeredTracer(medium, x_crit or 0.0)


def _one_number(field: Field, value: Any) -> float:
    if (values := field.floats(value)).size != 1:
        raise InputError(f"{field.name} must be one number, not {values.size}")
    return values.item()


def _cube_tracer(cube: Cube, data: AtomicData, options: Options, x_crit: float | None) -> Tracer:
    _TEMPERATURE.floats([cube.temperature.min(), cube.temperature.max()])
    with np.errstate(over="ignore"):  # what overflows single precision is refused below
        gas = cells_of(cube, data, options, math.inf if x_crit is None else x_crit)
    deepest = max(gas.cells["depth"].max(), gas.cells["absorption"].max())
    if not deepest <= _MOST_CELL_DEPTH:
        raise InputError(
            f"Monte Carlo needs optical depths below {_MOST_CELL_DEPTH:g} in a cell, and this cube "
            f"has {deepest:g}: are size in pc and the densities in cm-3?"
        )
    return CubeTracer(with_smooth_walls(gas))


def _check_depths(medium: Medium, most: float) -> None:
    lines = medium.hydrogen + medium.lines.strength.sum(axis=0)
    opacities = line_centre_cross_section(medium.temperature) * lines, medium.absorption
    line, continuum = (np.trapezoid(opacity, medium.radius) for opacity in opacities)
    if not (line <= most and continuum <= most):
        raise InputError(
            f"Monte Carlo needs optical depths below {most:g}, and this cloud has "
            f"{line:g} in the line and {continuum:g} in the continuum"
        )


def _sphere_tracer(medium: Medium, source_size: float, core_skipping: float) -> SphereTracer:
    temperature = medium.temperature[0]
    speed = float(thermal_speed(temperature))
    values = (
        voigt_parameter(temperature),
        line_centre_cross_section(temperature) * medium.hydrogen[0],
        source_size,
        medium.velocity[-1] / speed,
        recoil_parameter(temperature) if medium.recoil else 0.0,
        medium.destruction[0],
        medium.absorption[0],
        core_skipping,
    )
    return SphereTracer(Sphere(*map(float, values)), speed)


def photon_indices(photons: Any, first_photon: Any) -> range:
    """The indices of the photons to follow."""
    first = whole_number("first_photon", first_photon, least=0, most=_MOST_PHOTONS)
    return range(first, first + whole_number("photons", photons, least=1, most=_MOST_PHOTONS))


def whole_number(name: str, value: Any, *, least: int, most: float = math.inf) -> int:
    """`value` as an integer. A float such as 1e6 will do."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number: Any = value
        if least <= number < most and number == int(number):
            return int(number)
    limit = f" and below {most:.2g}" if most < math.inf else ""
    raise InputError(f"{name} must be a whole number of at least {least}{limit}, not {value!r}")


def warn_of_atomic_limits(
    gas: Cloud | Profile | Cube, data: AtomicData, *, own_destruction: bool, own_absorption: bool
) -> None:
    """Warn if the gas, at any radius, is past the limits of the losses that `data` gives it.

    Ions in a shell, which were probably meant for its cavity, get their warning too.
    """
    if isinstance(gas, Cube):
        parts: Iterable[Cloud] = (slab for _, slab in slabs_of(gas))
    else:
        parts = [gas if isinstance(gas, Cloud) else local_gas(gas)[1]]
    passed: dict[str, Any] = {}
    for part in parts:
        limits = atomic_limits(
            part, data, own_destruction=own_destruction, own_absorption=own_absorption
        )
        if not own_destruction:
            limits = {"h2_column": limits["h2_column"]}
        if not isinstance(gas, Cube):
            limits["ions_in_shell"] = has_ions_in_shell(part)
        passed = {name: np.any(past) | passed.get(name, False) for name, past in limits.items()}
    warn_of_masks(passed, (), data)


def warn_of_bias(tracer: Tracer) -> None:
    """Warn of what the standard errors do not cover."""
    medium, speed, notes = tracer.likeness, tracer.likeness_speed, []
    if medium.core_skipping > 0 and not isinstance(tracer, CubeTracer):
        notes.append(
            f"core_skipping = {medium.core_skipping:g} biases the force multiplier low, and the "
            "trapping time, most of all for a point source in a thin cloud"
        )
        # About τ scatterings come before an escape.
        if (exposure := medium.destruction_probability * medium.tau) > 0.01:
            notes.append(
                f"it hides destruction, which matters here (p_d τ = {exposure:.2g}), so the escape "
                "fraction is too high and the force multiplier can be too"
            )
        if medium.core_skipping > (limit := (medium.a * medium.tau) ** (1 / 3) / 10):
            notes.append(
                f"above (aτ)^⅓/10 = {limit:.2g} it can also distort the spectrum and let too many "
                "photons escape from dust"
            )
        # A photon that leaps the core misses the recoil of the scatterings on the way.
        if medium.core_skipping * medium.recoil > 0.02:
            notes.append("in gas this cold it also weakens the red peak that recoil makes")
    if isinstance(tracer, CubeTracer) and has_smeared_wall(tracer.gas):
        notes.append(
            "the source lies in a cavity whose wall rises more steeply than the cells resolve, but "
            "not in one step. That can lower the force multiplier by 15% or so"
        )
    if abs(medium.expansion) * speed * KM_PER_S > _MOST_SPEED * LIGHT_SPEED:
        notes.append(f"velocity is over {_MOST_SPEED:g} c, and terms of order v/c are left out")
    if notes:
        warnings.warn("; ".join(notes), ValidityWarning, stacklevel=caller_level())

"""From a user's cloud and options to a checked medium."""

import math
import warnings
from numbers import Real
from typing import Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.dataset import AtomicData
from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.quantities import Field
from cloudmodel.cloud import Cloud
from cloudmodel.line import recoil_parameter, thermal_speed, voigt_parameter
from cloudmodel.montecarlo.transport import Medium
from cloudmodel.parameters import transfer_parameters

_CORE_SKIPPING = Field("core_skipping", maximum=1e6)
# Beyond these the sampler's single-precision bounds would overflow, and the physics is long gone.
_TEMPERATURE = Field("temperature", "K", minimum=1e-6, maximum=1e12)
_MOST_DEPTH = 1e100  # the square of a free path must not underflow
_MOST_PHOTONS = 2**62  # so that an index fits the kernel's integers
_MOST_SPEED = 0.01  # over the speed of light: terms of that order are left out


def medium_of(
    cloud: Cloud,
    data: AtomicData,
    core_skipping: Any,
    recoil: bool,
    destruction_probability: Any,
    absorption_depth: Any,
) -> Medium:
    """The medium of one uniform cloud, or an error that says why it has none."""
    if not isinstance(cloud, Cloud):
        raise InputError(f"cloud must be a Cloud, not {cloud!r}")
    if np.any(cloud.mach > 0):
        raise InputError(
            f"Monte Carlo needs a uniform cloud, and mach = {np.max(cloud.mach):g} makes this one "
            "turbulent: set mach to 0, or use the series"
        )
    _TEMPERATURE.floats(cloud.temperature)
    parameters = transfer_parameters(
        cloud,
        data,
        destruction_probability=destruction_probability,
        absorption_depth=absorption_depth,
    )
    x_crit = _CORE_SKIPPING.floats(core_skipping)
    if (count := np.size(parameters.tau) * x_crit.size) != 1:
        raise InputError(f"Monte Carlo takes one cloud at a time, and this input holds {count}")
    values = (
        voigt_parameter(cloud.temperature),
        parameters.tau,
        cloud.source_size,
        cloud.velocity / thermal_speed(cloud.temperature),
        recoil_parameter(cloud.temperature) if recoil else 0.0,
        parameters.destruction_probability,
        parameters.absorption_depth,
        x_crit,
    )
    medium = Medium(*(float(np.ravel(value)[0]) for value in values))
    if max(medium.tau, medium.absorption_depth) > _MOST_DEPTH:
        raise InputError(
            f"Monte Carlo needs optical depths below {_MOST_DEPTH:g}, and this cloud has "
            f"{medium.tau:g} in the line and {medium.absorption_depth:g} in the continuum"
        )
    return medium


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


def warn_of_bias(medium: Medium, speed: float) -> None:
    """Warn of what the standard errors do not cover. `speed` is the thermal speed in km/s."""
    notes = []
    if medium.core_skipping > 0:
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
    if abs(medium.expansion) * speed * KM_PER_S > _MOST_SPEED * LIGHT_SPEED:
        notes.append(f"velocity is over {_MOST_SPEED:g} c, and terms of order v/c are left out")
    if notes:
        warnings.warn("; ".join(notes), ValidityWarning, stacklevel=caller_level())

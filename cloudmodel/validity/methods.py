"""The limits of the solver and of the table, and the one warning of all limits."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from atomic.dataset import AtomicData
from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.physics.destruction import Mask, total_destruction
from cloudmodel.physics.flow import feature_width, needs_rays, prepared
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.physics.medium import local_gas, medium_of
from cloudmodel.physics.options import Options
from cloudmodel.validity.atomic_data import atomic_limits, atomic_messages

# The range in which the solver and the table have been checked.
MOST_DEPTH = 1e14  # at line centre
CHECKED_TEMPERATURES = _COLDEST_CHECKED, _HOTTEST_CHECKED = 10.0, 1e5  # K
FASTEST = 1000.0  # km/s
# Below this τ, hydrogen adds so little to M_F that no limit concerns it.
TENUOUS = 1e-4
# The greatest b_s ℳ: of our 3-D runs, and of the paper's model (Nebrin et al. 2025).
MOST_TURBULENCE, MOST_TURBULENCE_IN_THEORY = 20.0, 55.0
# The runs begin at this column in cm⁻². Below it, motions above this Mach number shift the line's
# core out of the photons' way, which the model leaves out. That matters above this τ.
_LEAST_TURBULENT_COLUMN, _SUPERSONIC, _SCATTERS = 1e19, 2.0, 0.1
# The table is rough where H₂ lines this deep meet a flow this fast (km/s), or are deeper than Lyα.
_THICK_LINES, _REACHING_LINES = 1.0, 50.0
# With an extended source it is rough for lines this deep, and for faint ones beyond this τ.
_DEEP_LINES, _FAINT_LINES, _VERY_THICK = 100.0, 0.01, 1e12
_LEAST_CAVITY = 0.05  # it is rough too where a smaller one has an HII region or holes
# A smaller escape fraction may be lost to cancellation.
LEAST_ESCAPE_FRACTION = 1e-8
# The range of velocity, over the ``feature_width``, that the solver's rays can resolve.
_FASTEST_COUNTERFLOW = 300.0

MESSAGES = {
    "turbulent": f"driving × mach over {MOST_TURBULENCE:g} ({MOST_TURBULENCE_IN_THEORY:g} for the "
    f"series and the fit), or mach over {_SUPERSONIC:g} with column_HI below "
    f"{_LEAST_TURBULENT_COLUMN:g}, beyond the turbulence model",
    "ions_in_shell": "column_HII puts its dust into the shell, among the HI. For an HII region "
    "inside the cavity, whose dust lowers M_F far more, give cavity_column instead",
    "unchecked": f"outside the range that has been checked (τ to {MOST_DEPTH:g}, "
    f"{_COLDEST_CHECKED:g} to {_HOTTEST_CHECKED:g} K, speeds to {FASTEST:g} km/s)",
    "rough": f"thick H2 lines, in a flow of over {_REACHING_LINES:g} km/s, deeper than Lyα or "
    f"within an extended source, or an HII region or holes with a cavity below {_LEAST_CAVITY:g}, "
    "where the table is now and then far off (use the method transfer)",
    "saturated": "the H2 lines as a p_d come to over 1, which is taken as 1",
    "outside_table": "outside the table, so the much slower solver is used",
    "unconverged": "the solver has not converged to 3% on its finest grid",
    "counterflow": "the flow turns round or jumps, and spans hundreds of thermal speeds, which "
    "the solver cannot resolve (use Monte Carlo)",
    # Those of the paper's diffusion theory.
    "inaccurate": "the diffusion theory (series or fit) is more than about 25% from the full "
    "solution (use the method table or transfer)",
    "thin": "aτ < 1e4, too thin for the diffusion theory",
    "fast": "velocity over (aτ)^⅔/12 thermal speeds, too fast for the diffusion theory",
    "dusty": "τ_abs over (aτ)^⅓/(4√π), where dust rivals the opacity of the line's wings",
    "destructive": "p_d over 0.01, which the diffusion theory takes as small",
}


def is_turbulent(cloud: Cloud, tau: Floats) -> Mask:
    """Return where the turbulence is beyond the 3-D runs to which its model is fitted."""
    is_thin = (cloud.column_HI < _LEAST_TURBULENT_COLUMN) & (tau > _SCATTERS)
    return (cloud.driving * cloud.mach > MOST_TURBULENCE) | (is_thin & (cloud.mach > _SUPERSONIC))


def has_ions_in_shell(cloud: Cloud) -> Mask:
    """Return where ``column_HII`` was probably meant for the gas in the cavity."""
    return (cloud.cavity > 0) & (cloud.column_HII > 0)


def is_unchecked(tau: Floats, temperature: Floats, velocity: Floats) -> Mask:
    """Return where gas that matters is outside the range in which the solver has been checked."""
    extreme = (temperature < _COLDEST_CHECKED) | (temperature > _HOTTEST_CHECKED)
    extreme = extreme | (np.abs(velocity) > FASTEST)
    return (tau > MOST_DEPTH) | (extreme & (tau > TENUOUS))


def is_rough(cloud: Cloud, line_depth: Floats, tau: Floats, velocity: Floats) -> Mask:
    """Return where the table can stray far from the solver.

    M_F dips sharply wherever a flow shifts the source onto an H₂ line. Lines deeper than Lyα take
    over 100 H₂ per HI. The networks have seen few such clouds, and few of the other two kinds.
    """
    is_exposed = (np.abs(velocity) > _REACHING_LINES) | (line_depth > tau)
    is_deep = line_depth > np.where(tau > _VERY_THICK, _FAINT_LINES, _DEEP_LINES)
    is_filled = cloud.cavity_column + cloud.open_fraction > 0
    return (
        (is_exposed & (line_depth > _THICK_LINES))
        | (is_deep & (cloud.source_size > 0))
        | (is_filled & (cloud.cavity < _LEAST_CAVITY))
    )


def own_limits(cloud: Cloud, data: AtomicData, options: Options) -> dict[str, Mask]:
    """Return the limits of the atomic data, but for those that a given p_d or τ_abs lifts."""
    return atomic_limits(
        cloud,
        data,
        own_destruction=options.destruction_probability is None,
        own_absorption=options.absorption_depth is None,
    )


def solver_limits(gas: Cloud | Profile, data: AtomicData, options: Options) -> dict[str, Mask]:
    """Return which clouds are past each limit that can be told before solving."""
    if isinstance(gas, Cloud):
        tau = line_centre_cross_section(gas.temperature) * gas.column_HI
        return _local_limits(gas, tau, data, options)
    radius, rows, _ = local_gas(gas)
    opacity = line_centre_cross_section(rows.temperature) * rows.column_HI
    tau = np.trapezoid(opacity, radius) * (opacity > 0)
    limits = _local_limits(rows, tau, data, options)
    return {name: np.asarray(past.any()) for name, past in limits.items()} | {
        "counterflow": _is_unresolved_counterflow(gas, data) & (tau.max() > TENUOUS)
    }


def _local_limits(cloud: Cloud, tau: Floats, data: AtomicData, options: Options) -> dict[str, Mask]:
    has_lines = data.h2_lines is not None and data.h2_lines.has_wavelengths
    is_own = options.destruction_probability is None and not has_lines
    return {
        "turbulent": is_turbulent(cloud, tau),
        "ions_in_shell": has_ions_in_shell(cloud),
        "unchecked": is_unchecked(tau, cloud.temperature, cloud.velocity),
        "saturated": total_destruction(cloud, data) > 1 if is_own else np.zeros((), bool),
        **own_limits(cloud, data, options),
    }


def _is_unresolved_counterflow(profile: Profile, data: AtomicData) -> Mask:
    """Whether the flow needs rays, and is too fast for their cells of frequency."""
    medium = prepared(medium_of(profile, data, destruction_probability=0))
    is_fast = np.ptp(np.append(0, medium.velocity)) > _FASTEST_COUNTERFLOW * feature_width(medium)
    return np.asarray(is_fast and needs_rays(medium))


def resolved_escape(fraction: float) -> float:
    """Return the escape fraction to which a spectrum integrates: if too small, 0 and a warning."""
    if fraction >= LEAST_ESCAPE_FRACTION:
        return fraction
    warnings.warn(
        f"the escape fraction is below {LEAST_ESCAPE_FRACTION:g}, too small to resolve, "
        "so the spectrum is given as 0",
        ValidityWarning,
        stacklevel=caller_level(),
    )
    return 0.0


def warn_of_masks(
    limits: Mapping[str, ArrayLike], shape: tuple[int, ...], data: AtomicData
) -> None:
    """Warn, once, given which clouds are past each limit."""
    total = math.prod(shape)
    # A mask that broadcasts stands for total/size clouds with each of its entries.
    counts = {
        name: int(np.count_nonzero(past)) * total // max(np.size(past), 1)
        for name, past in limits.items()
    }
    warn_of_counts(counts, total, data)


def warn_of_counts(counts: Mapping[str, int], total: int, data: AtomicData) -> None:
    """Warn, once, given how many of the clouds are past each limit."""
    if any(counts.values()):
        message = limits_message(counts, total, data)
        warnings.warn(message, ValidityWarning, stacklevel=caller_level())


def limits_message(counts: Mapping[str, int], total: int, data: AtomicData) -> str:
    """Say how many of the clouds are past each limit."""
    messages = MESSAGES | atomic_messages(data)
    return "; ".join(
        f"{count} of {total} cloud{'s' * (total > 1)}: {messages[name]}"
        for name, count in counts.items()
        if count
    )


@contextmanager
def quietly() -> Iterator[None]:
    """Keep clouds that are only tried on the way from warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        yield

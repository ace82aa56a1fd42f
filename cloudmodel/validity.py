"""Where the diffusion theory stops holding, and the warning of all limits."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats
from cloudmodel.atomic_limits import atomic_limits, atomic_messages
from cloudmodel.cloud import Cloud
from cloudmodel.destruction import Mask
from cloudmodel.line import thermal_speed
from cloudmodel.parameters import TransferParameters

# Below this the series falls short of Monte Carlo by more than 20%.
LEAST_A_TAU = 1e4
# The limits of Nebrin et al. 2025: |v|/b over (aτ)^⅔, τ_abs over (aτ)^⅓, and b_s ℳ.
MOST_SPEED = 1 / 12
MOST_ABSORPTION = 1 / (4 * math.sqrt(math.pi))
MOST_TURBULENCE = 55.0
# The theory takes 1 − p_d for 1.
MOST_DESTRUCTION = 0.01
# The domain of the solver and of the table: τ, K and km/s.
MOST_DEPTH, COLDEST, HOTTEST, FASTEST = 1e14, 10.0, 1e5, 1000.0

_MESSAGES = {
    "thin": "aτ < 1e4, where the diffusion theory can be a factor 2 low (use Monte Carlo)",
    "fast": "velocity over (aτ)^⅔/12 thermal speeds, too fast for the diffusion theory",
    "dusty": "τ_abs over (aτ)^⅓/(4√π), where dust rivals the opacity of the line's wings",
    "turbulent": f"driving × mach over {MOST_TURBULENCE:g}, where the turbulence model is untested",
    "destructive": f"p_d over {MOST_DESTRUCTION:g}, which the theory takes as small",
    "beyond_solver": f"outside the range where the solver has been checked (τ to {MOST_DEPTH:g}, "
    f"{COLDEST:g} to {HOTTEST:g} K, speeds to {FASTEST:g} km/s)",
    "unconverged": "the solver has not converged to 3% on its finest grid",
}


THEORY_LIMITS = ("thin", "fast", "dusty", "turbulent", "destructive")


def past_theory(
    a_tau: Any, speed_ratio: Any, absorption: Any, turbulence: Any, destruction: Any
) -> tuple[Any, ...]:
    """Return which of THEORY_LIMITS are passed at aτ, v/b, τ_abs, b_s ℳ and p_d.

    It compares cubes, since the compiled kernel that shares it has no cheap cube root to spare.
    """
    speed, dust = abs(speed_ratio) * (1 / MOST_SPEED), absorption * (1 / MOST_ABSORPTION)
    return (
        a_tau < LEAST_A_TAU,
        speed * speed * speed > a_tau * a_tau,
        dust * dust * dust > a_tau,
        turbulence > MOST_TURBULENCE,
        destruction > MOST_DESTRUCTION,
    )


def beyond_solver(tau: Floats, temperature: Floats, velocity: Floats) -> Mask:
    """Return where gas is outside the solver's domain."""
    too_fast = np.abs(velocity) > FASTEST
    return (tau > MOST_DEPTH) | (temperature < COLDEST) | (temperature > HOTTEST) | too_fast


def theory_limits(cloud: Cloud, parameters: TransferParameters) -> dict[str, Any]:
    """Return, for each limit of the diffusion theory, which clouds are past it."""
    with np.errstate(over="ignore"):
        past = past_theory(
            parameters.a_tau,
            cloud.velocity / thermal_speed(cloud.temperature),
            parameters.absorption_depth,
            cloud.driving * cloud.mach,
            parameters.destruction_probability,
        )
    return dict(zip(THEORY_LIMITS, past, strict=True))


def warn_of_limits(cloud: Cloud, parameters: TransferParameters, data: AtomicData) -> None:
    """Warn, once, of every limit that some of the clouds are past."""
    limits = theory_limits(cloud, parameters) | atomic_limits(cloud, data)
    warn_of_masks(limits, np.shape(parameters.tau), data)


def warn_of_masks(limits: Mapping[str, Any], shape: tuple[int, ...], data: AtomicData) -> None:
    """Warn, once, given which clouds are past each limit."""
    counts = {name: np.count_nonzero(np.broadcast_to(past, shape)) for name, past in limits.items()}
    warn_of_counts(counts, math.prod(shape), data)


def warn_of_counts(counts: Mapping[str, Any], total: int, data: AtomicData) -> None:
    """Warn, once, given how many of the clouds are past each limit."""
    if any(counts.values()):
        message = limits_message(counts, total, data)
        warnings.warn(message, ValidityWarning, stacklevel=caller_level())


def limits_message(counts: Mapping[str, Any], total: int, data: AtomicData) -> str:
    """Say how many of the clouds are past each limit."""
    messages = _MESSAGES | atomic_messages(data)
    return "; ".join(
        f"{count} of {total} cloud{'s' * (total > 1)}: {messages[name]}"
        for name, count in counts.items()
        if count
    )

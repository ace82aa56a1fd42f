"""Log-normal density fluctuations."""

from typing import Any

import numpy as np


def clumping_factor(mach: Any, driving: Any) -> Any:
    """Return ⟨ρ²⟩/⟨ρ⟩² = 1 + (b_s ℳ)²."""
    return 1 + (driving * mach) ** 2


def channel_factor(mach: Any, driving: Any) -> Any:
    """Return τ*/τ: low-density channels let photons diffuse as through a thinner cloud."""
    return 1 / np.cbrt(clumping_factor(mach, driving))

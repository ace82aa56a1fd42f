"""Log-normal density fluctuations."""

from typing import Any


def clumping_factor(mach: Any, driving: Any) -> Any:
    """Return ⟨ρ²⟩/⟨ρ⟩² = 1 + (b_s ℳ)²."""
    return 1 + (driving * mach) ** 2

"""The H₂ lines beside Lyα, as the cloud model needs them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.quantities import Floats

# A line is dropped if its strength is below this fraction of the total strength of the lines from
# Lyα out to it.
LEAST_SHARE = 1e-3


def stands_out(strength: Floats) -> NDArray[np.bool_]:
    """Return which lines are strong enough to keep. The rows run outward from Lyα, one per line."""
    return strength > LEAST_SHARE * np.cumsum(strength, axis=0)


@dataclass(frozen=True, eq=False, kw_only=True)
class H2Lines:
    """Each line's place and strength, and the population of its lower level.

    Every array has a row per line, from the nearest to Lyα outward. The last axis of ``share``
    and ``departure`` is the temperature grid of the ``AtomicData`` that holds them.
    """

    velocity: Floats  # from Lyα, in km/s, positive to the red
    decay_rate: Floats  # of the upper level, in 1/s
    weight: Floats  # as an absorber: oscillator strength over Lyα's × (1 − the share re-emitted)
    central_weight: Floats  # in the p_d at line centre (Eq. 110); 0 for a line too far for that
    share: Floats  # f(v, J) in LTE
    departure: Floats  # the coefficients of atomic.h2.departure, along the second axis
    hottest: float  # K; the collision rates end here, and the coefficients keep their last values
    has_wavelengths: bool  # without them the lines can only be a p_d at line centre

    def __post_init__(self) -> None:
        for name in ("velocity", "decay_rate", "weight", "central_weight", "share", "departure"):
            values = np.array(getattr(self, name), float)
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    def matched_to(self, line_destruction: Floats) -> "H2Lines | None":
        """Return the lines, scaled so that their p_d in LTE is this, or None if no factor does it.

        A user may replace ``h2_line_destruction`` in an ``AtomicData``. This makes the methods that
        use the individual lines follow that change too.
        """
        own: Any = self.central_weight @ self.share
        if own.shape != line_destruction.shape:
            return None
        factor = line_destruction.max() / own.max() if own.any() else 1.0
        if not np.allclose(line_destruction, factor * own, rtol=1e-9, atol=1e-290):
            return None
        if abs(factor - 1) < 1e-12:
            return self
        return replace(
            self, weight=factor * self.weight, central_weight=factor * self.central_weight
        )

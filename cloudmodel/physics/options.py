"""What every method takes beside the gas: the atomic data, recoil, and a given p_d or τ_abs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.gas.cloud import Cloud

AtomicSource = str | Path | AtomicData

DESTRUCTION_PROBABILITY = Field("destruction_probability", maximum=1)
ABSORPTION_DEPTH = Field("absorption_depth")


@dataclass(frozen=True, eq=False)
class Options:
    """What every method takes beside the cloud. A p_d or τ_abs here replaces the cloud's own."""

    recoil: bool = True
    destruction_probability: Floats | None = None
    absorption_depth: Floats | None = None

    @classmethod
    def checked(cls, recoil: bool, destruction: Values | None, absorption: Values | None) -> Self:
        """Return a user's options."""
        pairs = (DESTRUCTION_PROBABILITY, destruction), (ABSORPTION_DEPTH, absorption)
        return cls(bool(recoil), *(None if v is None else field.floats(v) for field, v in pairs))

    def shape_with(self, cloud: Cloud) -> tuple[int, ...]:
        """Return the shape to which they broadcast with a cloud."""
        given = self.destruction_probability, self.absorption_depth
        try:
            return np.broadcast_shapes(cloud.shape, *(v.shape for v in given if v is not None))
        except ValueError:
            raise InputError(
                "destruction_probability and absorption_depth must broadcast with the cloud's "
                f"shape, {cloud.shape}"
            ) from None

    def at(self, shape: tuple[int, ...], index: Any) -> Self:
        """Return the options of some of the clouds."""
        given = self.destruction_probability, self.absorption_depth
        picked = (None if v is None else np.broadcast_to(v, shape)[index] for v in given)
        return type(self)(self.recoil, *picked)

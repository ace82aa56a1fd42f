"""The description of a cloud."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.errors import InputError
from atomic.plumbing.quantities import TEMPERATURE, Field

_LIGHT = LIGHT_SPEED / KM_PER_S
# From this many values on, checking them on all cores saves more than the threads cost.
_MANY_VALUES = 3_000_000

FIELDS = {
    field.name: field
    for field in (
        Field("column_HI", "cm-2", exclusive_minimum=True),
        TEMPERATURE,
        Field("column_H2", "cm-2"),
        Field("column_HII", "cm-2"),
        Field("density_HI", "cm-3"),
        Field("density_HeI", "cm-3"),
        Field("density_H2", "cm-3"),
        Field("density_HII", "cm-3"),
        Field("dust_to_gas"),
        Field("source_size", maximum=1),
        Field("velocity", "km/s", minimum=-_LIGHT, maximum=_LIGHT),
        Field("mach"),
        Field("driving", maximum=1),
        Field("redshift"),
    )
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud:
    """A uniform or turbulent sphere of gas around a Lyα source, or an array of them.

    Each field is a number in the unit below, an array or an astropy quantity. They broadcast.

    >>> Cloud(column_HI=[1e21, 1e22], temperature=100).shape
    (2,)
    """

    column_HI: Any  # cm⁻², from the centre to the edge
    temperature: Any  # K
    column_H2: Any = 0.0  # cm⁻²
    column_HII: Any = 0.0  # cm⁻²
    density_HI: Any = 0.0  # cm⁻³
    density_HeI: Any = 0.0  # cm⁻³
    density_H2: Any = 0.0  # cm⁻³
    density_HII: Any = 0.0  # cm⁻³, and as many electrons
    dust_to_gas: Any = 0.0  # solar
    source_size: Any = 0.0  # τ_s/τ_cl: 0 for a point, 1 for a source that fills the cloud
    velocity: Any = 0.0  # km/s at the edge, positive outward
    mach: Any = 0.0  # 3D Mach number of the turbulence
    driving: Any = 0.4  # b_s: 1/3 for solenoidal, 1 for compressive turbulence
    redshift: Any = 0.0

    def __post_init__(self) -> None:
        if sum(v.size for v in vars(self).values() if isinstance(v, np.ndarray)) < _MANY_VALUES:
            self._check_fields(0, len(FIELDS))
        else:
            from cloudmodel.threads import run_in_chunks  # numba is slow to import

            run_in_chunks(self._check_fields, len(FIELDS), 1)
        self.shape  # noqa: B018 (raises if the fields do not broadcast)

    def _check_fields(self, start: int, stop: int) -> None:
        for field in list(FIELDS.values())[start:stop]:
            value = getattr(self, field.name)
            is_ready = isinstance(value, float) and field.allows(value)  # saves microseconds
            checked = np.float64(value) if is_ready else field.floats(value)[()]
            object.__setattr__(self, field.name, checked)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast."""
        shapes = {name: getattr(self, name).shape for name in FIELDS}
        try:
            return np.broadcast_shapes(*set(shapes.values()))
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
            raise InputError(f"the fields' shapes do not broadcast: {listed}") from None

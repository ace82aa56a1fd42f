"""The description of a cloud."""

from dataclasses import MISSING, dataclass, field, fields
from typing import Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.errors import InputError
from atomic.plumbing.quantities import Field

_LIGHT = LIGHT_SPEED / KM_PER_S
# From this many values on, checking them on all cores saves more than the threads cost.
_MANY_VALUES = 3_000_000


def _field(help: str, unit: str = "", default: float | None = 0.0, **bounds: Any) -> Any:
    """Declare a field. The flags, the reader, the config and the exports all follow from this."""
    declared = {"unit": unit, "default": default, "help": help, **bounds}
    return field(default=MISSING if default is None else default, metadata=declared)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud:
    """A uniform or turbulent sphere or shell of gas around a Lyα source, or an array of them.

    Each field is a number in the unit below, an array or an astropy quantity. They broadcast.

    >>> Cloud(column_HI=[1e21, 1e22], temperature=100).shape
    (2,)
    """

    # The exports take the fields in this order, so a new one goes last.
    column_HI: Any = _field("Radial HI column", "cm-2", None)
    temperature: Any = _field("Gas temperature", "K", None, exclusive_minimum=True)
    column_H2: Any = _field("Radial H2 column", "cm-2")
    column_HII: Any = _field("Radial HII column", "cm-2")
    density_HI: Any = _field("HI density", "cm-3")
    density_HeI: Any = _field("HeI density", "cm-3")
    density_H2: Any = _field("H2 density", "cm-3")
    density_HII: Any = _field("HII and electron density", "cm-3")
    dust_to_gas: Any = _field("Dust-to-gas ratio, in solar units")
    source_size: Any = _field("From 0 (a point) to 1 (the source fills the cloud)", maximum=1)
    velocity: Any = _field(
        "Velocity of the outer edge, positive outward", "km/s", minimum=-_LIGHT, maximum=_LIGHT
    )
    mach: Any = _field("3D Mach number of the turbulence")
    driving: Any = _field(
        "Driving parameter b_s: 1/3 for solenoidal, 1 for compressive turbulence",
        default=0.4,
        maximum=1,
    )
    redshift: Any = _field("Sets the temperature of the CMB")
    cavity: Any = _field("Inner over outer radius of the gas; 1 is a thin shell", maximum=1)
    source_width: Any = _field("Sigma of the source's Gaussian line", "km/s", maximum=_LIGHT)

    def __post_init__(self) -> None:
        if sum(v.size for v in vars(self).values() if isinstance(v, np.ndarray)) < _MANY_VALUES:
            self._check_fields(0, len(FIELDS))
        else:
            from cloudmodel.threads import run_in_chunks  # numba is slow to import

            run_in_chunks(self._check_fields, len(FIELDS), 1)
        self.shape  # noqa: B018 (raises if the fields do not broadcast)
        if self.cavity.any() and np.any((self.cavity > 0) & (self.source_size > 0)):
            raise InputError("a cloud with a cavity has a central source, so source_size must be 0")

    def _check_fields(self, start: int, stop: int) -> None:
        for name, declared in list(FIELDS.items())[start:stop]:
            value = getattr(self, name)
            is_ready = declared.is_ready(value)  # saves microseconds
            checked = np.float64(value) if is_ready else declared.floats(value)[()]
            object.__setattr__(self, name, checked)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast."""
        shapes = {name: getattr(self, name).shape for name in FIELDS}
        try:
            return np.broadcast_shapes(*set(shapes.values()))
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
            raise InputError(f"the fields' shapes do not broadcast: {listed}") from None


FIELDS = {entry.name: Field(entry.name, **entry.metadata) for entry in fields(Cloud)}

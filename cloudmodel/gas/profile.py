"""The description of a spherical cloud whose gas varies with radius."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.labelled import by_dimension
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.gas import usual
from cloudmodel.gas.cloud import FIELDS

_AS_IN_A_CLOUD = (
    "density_HI",
    "temperature",
    "velocity",
    "dust_to_gas",
    "density_HeI",
    "density_H2",
    "density_HII",
)
# The fields with a value at each radius, and those with one for the whole profile.
RADIAL_FIELDS = {
    "radius": Field("radius", "pc", help="Distance from the centre", usual=usual.RADIUS),
    **{name: FIELDS[name] for name in _AS_IN_A_CLOUD},
    "emissivity": Field("emissivity", help="Lya emission per volume, on any scale"),
}
SINGLE_FIELDS = {name: FIELDS[name] for name in ("source_width", "redshift")}


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """Any spherical cloud: its fields at ascending radii, and linear between them.

    A field is a number or has a value at each radius, in the units of ``Cloud``. A repeated radius
    makes a step, and within the first radius there is no gas. Without an ``emissivity`` the source
    is central and at rest; with one, only its shape counts, and the gas emits in its own frame.

    An HII region inside a cold shell:

    >>> Profile(radius=[0, 9, 9, 10], density_HI=[0.01, 0.01, 1e3, 1e3],
    ...         temperature=[1e4, 1e4, 100, 100], emissivity=[1, 1, 0, 0])
    Profile(4 rows, from 0 to 10 pc)
    """

    radius: Any  # pc
    density_HI: Any
    temperature: Any
    velocity: Any = 0.0
    dust_to_gas: Any = 0.0
    density_HeI: Any = 0.0
    density_H2: Any = 0.0
    density_HII: Any = 0.0
    emissivity: Any = None
    source_width: Any = 0.0
    redshift: Any = 0.0

    def __post_init__(self) -> None:
        given = by_dimension({name: getattr(self, name) for name in RADIAL_FIELDS})
        radius = _checked_radius(self.radius)
        for name, field in RADIAL_FIELDS.items():
            if (value := given[name]) is not None or name != "emissivity":
                object.__setattr__(self, name, _one_per_row(field, value, len(radius)))
        for name, field in SINGLE_FIELDS.items():
            if (value := field.floats(getattr(self, name))).size != 1:
                raise InputError(f"{name} is one number for the whole profile, not {value.size}")
            object.__setattr__(self, name, np.float64(value.item()))
        if self.emissivity is not None:
            emitting = (self.emissivity[1:] > 0) | (self.emissivity[:-1] > 0)
            if not np.any(emitting & (np.diff(radius) > 0)):
                raise InputError("emissivity is 0 everywhere; leave it out for a central source")

    def __repr__(self) -> str:
        return (
            f"Profile({len(self.radius)} rows, from {self.radius[0]:g} to {self.radius[-1]:g} pc)"
        )


def _checked_radius(value: Values) -> Floats:
    radius = _in_rows(RADIAL_FIELDS["radius"], value)
    if radius.ndim != 1 or len(radius) < 2:
        raise InputError("radius needs a list of at least two values")
    if (falling := np.flatnonzero(np.diff(radius) < 0)).size:
        row = falling[0] + 1
        raise InputError(
            f"radius must ascend, but row {row + 1} has {radius[row]:g} pc after "
            f"{radius[row - 1]:g} pc"
        )
    if (thrice := np.flatnonzero(radius[2:] == radius[:-2])).size:
        raise InputError(
            f"radius {radius[thrice[0]]:g} pc stands a third time in row {thrice[0] + 3}; a step "
            "takes two rows"
        )
    if radius[0] == radius[-1]:
        raise InputError("radius needs two different values")
    return radius


def _one_per_row(field: Field, value: Values, rows: int) -> Floats:
    values = _in_rows(field, value)
    if values.shape not in ((), (rows,)):
        raise InputError(
            f"{field.name} needs one number or one for each of the {rows} radii, not the shape "
            f"{values.shape}"
        )
    copy = np.array(np.broadcast_to(values, rows))
    copy.flags.writeable = False
    return copy


def _in_rows(field: Field, value: Values) -> Floats:
    """``field.floats``, but a bad value is named by its row, counted from 1."""
    values = field.converted(value, any_unit=field.name == "emissivity")
    if values.ndim == 1 and (bad := np.flatnonzero(~field.allows(values))).size:
        raise InputError(
            f"{field.name} must be {field.requirement}, not {values[bad[0]]:g} (row {bad[0] + 1})"
        )
    return field.floats(values)

"""The description of gas on a cube of cells, such as a part of a simulation's snapshot."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.labelled import by_dimension
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas.profile import RADIAL_FIELDS, SINGLE_FIELDS

# The fields with a value in each cell, and those with one for the whole cube.
CELL_FIELDS = {name: field for name, field in RADIAL_FIELDS.items() if name != "radius"}
WHOLE_FIELDS = {
    "size": replace(
        RADIAL_FIELDS["radius"],
        name="size",
        exclusive_minimum=True,
        help="Length of the cube's side",
    ),
    "source": Field("source", "pc", minimum=-np.inf, help="Source's place, from the cube's centre"),
    "source_velocity": replace(
        CELL_FIELDS["velocity"],
        name="source_velocity",
        default=None,
        help="Point source's velocity",
    ),
    **SINGLE_FIELDS,
}
VECTORS = ("velocity", "source", "source_velocity")
_SCALARS = [name for name in CELL_FIELDS if name not in VECTORS]
_OPTIONAL = ("emissivity", "source", "source_velocity")


@dataclass(frozen=True, eq=False, kw_only=True)
class Cube:
    """Gas on N × N × N cubic cells, with nothing around it. The arrays' axes are x, y and z.

    A field is a number or has a value in each cell, in the units of ``Cloud``. ``velocity`` has a
    last axis for its three components. Arrays are not copied, and may be of single precision.

    Without an ``emissivity`` the source is a point. It lies at ``source``, in pc from the cube's
    centre, and moves with its gas unless it has a ``source_velocity``. With an ``emissivity``, of
    which only the shape counts, the gas emits in its own frame. The force multiplier is then taken
    about ``source``, or by default about the centre of the emission.

    >>> Cube(size=2, density_HI=np.full((8, 8, 8), 100.0), temperature=100)
    Cube(8³ cells, 2 pc across)
    """

    size: Any  # pc
    density_HI: Any
    temperature: Any
    velocity: Any = 0.0
    dust_to_gas: Any = 0.0
    density_HeI: Any = 0.0
    density_H2: Any = 0.0
    density_HII: Any = 0.0
    emissivity: Any = None
    source: Any = None
    source_velocity: Any = None
    source_width: Any = 0.0
    redshift: Any = 0.0

    def __post_init__(self) -> None:
        given = vars(self) | dict(by_dimension({name: getattr(self, name) for name in _SCALARS}))
        order = getattr(given["density_HI"], "dims", ())
        if set(order) < set(getattr(self.velocity, "dims", ())):
            given["velocity"] = self.velocity.transpose(*order, ...)  # of xarray, by their names
        for name, field in (CELL_FIELDS | WHOLE_FIELDS).items():
            if given[name] is not None or name not in _OPTIONAL:
                object.__setattr__(self, name, checked_field(field, given[name]))
        shape = self.density_HI.shape
        if len(shape) != 3 or len(set(shape)) != 1 or not shape[0]:
            raise InputError(f"density_HI must have a shape (N, N, N), not {shape}")
        if self.velocity.shape == () and self.velocity == 0:
            object.__setattr__(self, "velocity", np.zeros(3))
        for name in (*CELL_FIELDS, *WHOLE_FIELDS):
            one = (3,) if name in VECTORS else ()
            allowed = [(*shape, *one), one] if name in CELL_FIELDS else [one]
            if (values := getattr(self, name)) is not None and values.shape not in allowed:
                wanted = " or ".join(f"of shape {s}" if s else "one number" for s in allowed)
                raise InputError(f"{name} must be {wanted}, not of shape {values.shape}")
        self._check_source()

    def _check_source(self) -> None:
        if self.source is not None and np.abs(self.source).max() > self.size / 2:
            raise InputError(
                f"source is at {self.source.tolist()} pc, outside the cube: it is counted from the "
                f"centre, so from {-self.size / 2:g} to {self.size / 2:g} pc"
            )
        if self.emissivity is not None and not self.emissivity.any():
            raise InputError("emissivity is 0 everywhere; leave it out for a point source")
        if self.emissivity is not None and self.source_velocity is not None:
            raise InputError("source_velocity is for a point source; an emissivity moves with gas")

    @property
    def cells(self) -> int:
        """The number of cells along a side."""
        return len(self.density_HI)

    def __repr__(self) -> str:
        return f"Cube({self.cells}³ cells, {self.size:g} pc across)"


def in_every_cell(cube: Cube, name: str) -> NDArray[Any]:
    """Return a field with a value for each cell, without a copy."""
    components = (3,) if name in VECTORS else ()
    return np.broadcast_to(getattr(cube, name), (*cube.density_HI.shape, *components))


def checked_field(field: Field, value: Any) -> Floats:
    """Return a field's values in its unit, or raise an error that names the first bad cell."""
    # A copy in double precision could fill the memory, so one is made only to name a bad cell.
    if type(value) is np.ndarray and value.dtype == np.float32 and value.size:
        extremes = np.array([value.min(), value.max()], float)
        if field.allows(extremes).all():
            field.floats(extremes)  # which warns of a likely wrong unit
            return value
    return field.floats(field.converted(value, any_unit=field.name == "emissivity"))

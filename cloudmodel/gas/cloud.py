"""The description of a cloud."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.errors import InputError
from atomic.plumbing.labelled import by_dimension
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.gas import usual
from cloudmodel.gas.from_mass import (
    MASS_FIELDS,
    USUAL_TEMPERATURE,
    gas_surface_density,
    uniform_gas,
)
from cloudmodel.gas.tables import named_columns, warn_of_unused

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

_LIGHT = LIGHT_SPEED / KM_PER_S
# With this many values, checking them on all cores saves more time than starting threads costs.
_MANY_VALUES = 3_000_000
# The fields that only a cloud with a cavity can have.
CAVITY_FIELDS = ("cavity_column", "open_fraction")


def _field(help: str, unit: str = "", default: float | None = 0.0, **bounds: Any) -> Any:
    """Declare a field. The flags, the reader, the config and the exports all follow from this."""
    declared = {"unit": unit, "default": default, "help": help, **bounds}
    return field(default=MISSING if default is None else default, metadata=declared)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Cloud:
    """A uniform or turbulent sphere or shell of gas around a Lyα source, or an array of them.

    Each field is a number in the unit below, an array or an astropy quantity. They broadcast,
    and xarrays do so by the names of their dimensions.

    >>> clouds = Cloud(column_HI=[1e21, 1e22], temperature=100)
    >>> clouds.shape, clouds[1]
    ((2,), Cloud(column_HI=1e+22, temperature=100))
    """

    # The exports take the fields in this order, so a new one goes last.
    column_HI: Any = _field("Radial HI column", "cm-2", None, usual=usual.COLUMN)
    temperature: Any = _field(
        "Gas temperature", "K", None, exclusive_minimum=True, usual=usual.TEMPERATURE
    )
    column_H2: Any = _field(
        "Radial H2 column that is mixed with the HI. Leave out H2 that lies outside the atomic gas",
        "cm-2",
        usual=usual.COLUMN,
    )
    column_HII: Any = _field(
        "Radial HII column that is mixed with the HI. An HII region is cavity_column",
        "cm-2",
        usual=usual.COLUMN,
    )
    density_HI: Any = _field("HI density", "cm-3", usual=usual.density(1))
    density_HeI: Any = _field("HeI density", "cm-3", usual=usual.density(4))
    density_H2: Any = _field("H2 density", "cm-3", usual=usual.density(2))
    density_HII: Any = _field("HII and electron density", "cm-3", usual=usual.density(1))
    dust_to_gas: Any = _field("Dust-to-gas ratio, in solar units", usual=usual.ABUNDANCE)
    source_size: Any = _field("From 0 (a point) to 1 (the source fills the cloud)", maximum=1)
    velocity: Any = _field(
        "Velocity of the outer edge, positive outward",
        "km/s",
        minimum=-_LIGHT,
        maximum=_LIGHT,
        usual=usual.SPEED,
    )
    mach: Any = _field("3D Mach number of the turbulence", usual=usual.MACH)
    driving: Any = _field(
        "Driving parameter b_s: 1/3 for solenoidal, 1 for compressive turbulence",
        default=0.4,
        maximum=1,
    )
    redshift: Any = _field("Sets the temperature of the CMB", usual=usual.REDSHIFT)
    cavity: Any = _field("Inner over outer radius of the gas; 1 is a thin shell", maximum=1)
    source_width: Any = _field(
        "Sigma of the source's Gaussian line", "km/s", maximum=_LIGHT, usual=usual.SPEED
    )
    cavity_column: Any = _field(
        "The HII region in the cavity: its mean density of ions times its radius",
        "cm-2",
        usual=usual.COLUMN,
    )
    open_fraction: Any = _field(
        "Share of the shell's area that is holes: 1 less the covering fraction", maximum=1
    )

    @classmethod
    def from_mass(
        cls,
        mass: Values,
        radius: Values,
        metallicity: Values | None = None,
        temperature: Values = USUAL_TEMPERATURE,
        *,
        molecular_fraction: Values = 0.0,
        ionised_fraction: Values = 0.0,
        **others: Values,
    ) -> "Cloud":
        """Return uniform gas of this mass (M☉), radius (pc) and metallicity (Z/Z☉).

        Hydrogen is 0.753 of the mass and neutral helium the rest, and dust_to_gas = Z/Z☉. The
        fractions are n(H₂)/n_H and n(HII)/n_H. Any field but a density or a column may follow.

        >>> cloud = Cloud.from_mass(mass=1e6, radius=10, metallicity=0.01)
        >>> print(f"{cloud.column_HI:.3g} {cloud.density_HI:.3g} {cloud.surface_density:.0f}")
        2.24e+23 7.27e+03 3183
        """
        if fixed := [name for name in others if name.startswith(("column_", "density_"))]:
            raise InputError(
                f"{fixed[0]} follows from mass and radius, and cannot be given with them; "
                "molecular_fraction and ionised_fraction set the state of the hydrogen"
            )
        if (metallicity is None) == ("dust_to_gas" not in others):
            raise InputError("with a mass, give either metallicity or dust_to_gas")
        gas = {
            "mass": mass,
            "radius": radius,
            "molecular_fraction": molecular_fraction,
            "ionised_fraction": ionised_fraction,
        }
        given = by_dimension(
            gas | {"metallicity": metallicity, "temperature": temperature} | others
        )
        if (metallicity := given.pop("metallicity")) is not None:
            given["dust_to_gas"] = MASS_FIELDS["metallicity"].floats(metallicity)
        checked = {name: MASS_FIELDS[name].floats(given.pop(name)) for name in gas}
        checked["cavity"] = FIELDS["cavity"].floats(given.get("cavity", 0.0))
        common_shape({name: values.shape for name, values in checked.items()})
        return cls(**uniform_gas(*checked.values()), **given)

    @classmethod
    def from_table(
        cls, table: "Table | DataFrame | Mapping[str, Values]", **others: Values
    ) -> "Cloud":
        """Return a cloud for each row, from the columns that are named after fields.

        The table may be astropy's or one of its rows, a FITS or NumPy record array, a DataFrame, an
        xarray Dataset or a dict. Keywords add fields for all rows. A table without ``column_HI``
        may have the arguments of ``from_mass``. Other columns of numbers are named in a warning.

        >>> Cloud.from_table({"id": ["a", "b"], "column_HI": [1e21, 1e22]}, temperature=100)
        Cloud(column_HI=[1e+21, 1e+22], temperature=100)
        """
        columns = named_columns(table)
        names = list(columns)
        by_mass = "column_HI" not in (*names, *others) and "mass" in (*names, *others)
        known = [*FIELDS, *(MASS_FIELDS if by_mass else ())]
        given = {name: columns[name] for name in known if name in names}
        if twice := [name for name in others if name in given]:
            raise InputError(f"{twice[0]} is given twice: as a column, and as a keyword")
        given |= others
        for name in ("mass", "radius") if by_mass else ("column_HI", "temperature"):
            if name not in given:
                raise InputError(f"{name} is required, and the columns are {', '.join(names)}")
        # Beside a column of HI, a mass or a radius cannot have been meant for another field.
        unused = {k: v for k, v in columns.items() if k not in (*given, "mass", "radius")}
        warn_of_unused(defaults_taken(given), unused)
        return cls.from_mass(**given) if by_mass else cls(**given)

    def __post_init__(self) -> None:
        vars(self).update(by_dimension(vars(self)))
        if sum(v.size for v in vars(self).values() if isinstance(v, np.ndarray)) < _MANY_VALUES:
            self._check_fields(0, len(FIELDS))
        else:
            from cloudmodel.numerics.threads import run_in_chunks  # numba is slow to import

            run_in_chunks(self._check_fields, len(FIELDS), 1)
        self.shape  # noqa: B018 (raises if the fields do not broadcast)
        if self.cavity.any() and np.any((self.cavity > 0) & (self.source_size > 0)):
            raise InputError("a cloud with a cavity has a central source, so source_size must be 0")
        for name in CAVITY_FIELDS:
            values = getattr(self, name)
            if values.any() and np.any((values > 0) & (self.cavity == 0)):
                raise InputError(
                    f"{name} needs a cavity: give cavity, the inner over the outer radius of the "
                    "shell, such as 0.95"
                )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A cloud that was pickled by an earlier release lacks the later fields.
        added = {name: np.float64(FIELDS[name].default) for name in FIELDS if name not in state}
        vars(self).update(state | added)

    def _check_fields(self, start: int, stop: int) -> None:
        for name, declared in list(FIELDS.items())[start:stop]:
            value = getattr(self, name)
            is_ready = declared.is_ready(value)  # a plain float skips the slower checks
            checked = np.float64(value) if is_ready else declared.floats(value)[()]
            object.__setattr__(self, name, checked)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast."""
        return common_shape({name: getattr(self, name).shape for name in FIELDS})

    @property
    def surface_density(self) -> Floats:
        """Σ_cloud = M/πR² in M☉/pc², of the hydrogen in the three columns and its helium."""
        nuclei = self.column_HI + 2 * self.column_H2 + self.column_HII
        return np.broadcast_to(gas_surface_density(nuclei, self.cavity), self.shape).copy()[()]

    def __getitem__(self, index: Any) -> "Cloud":
        shape, values = self.shape, {name: getattr(self, name) for name in FIELDS}
        # Single numbers are not expanded, but one field has to carry the shape of the result.
        indexed = [name for name, value in values.items() if value.shape] or ["column_HI"]
        part = object.__new__(Cloud)  # its values were checked as a part of the whole
        vars(part).update(values | {n: np.broadcast_to(values[n], shape)[index] for n in indexed})
        return part

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single cloud has no length")
        return self.shape[0]

    def __iter__(self) -> Iterator["Cloud"]:
        return (self[index] for index in range(len(self)))

    def __bool__(self) -> bool:
        return True  # Python would otherwise call __len__, which a single cloud refuses

    def __repr__(self) -> str:
        shown = (f"{name}={_short(value)}" for name, value in stated_fields(self).items())
        return f"Cloud({', '.join(shown)})"


FIELDS = {entry.name: Field(entry.name, **entry.metadata) for entry in fields(Cloud)}


def stated_fields(cloud: Cloud) -> dict[str, Floats]:
    """Return the fields that are arrays, or are not at their defaults."""
    values = {name: getattr(cloud, name) for name in FIELDS}
    return {name: v for name, v in values.items() if v.shape or v != FIELDS[name].default}


def defaults_taken(given: Collection[str]) -> dict[str, float | None]:
    """Return the defaults that a cloud takes if these fields, or those of a mass, are given."""
    # A message names the first few, so those that usually matter most lead.
    defaults = {name: FIELDS[name].default for name in ("velocity", "dust_to_gas", *FIELDS)}
    if "mass" in given:
        defaults = {k: v for k, v in defaults.items() if not k.startswith(("column_", "density_"))}
        defaults |= {name: entry.default for name, entry in MASS_FIELDS.items()}
        defaults["temperature"] = USUAL_TEMPERATURE
    given = {*given, "dust_to_gas"} if "metallicity" in given else given
    return {k: value for k, value in defaults.items() if k not in given and value is not None}


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    """Return the shape to which these broadcast, or raise an error that names them."""
    try:
        return np.broadcast_shapes(*set(shapes.values()))
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the fields' shapes do not broadcast: {listed}") from None


def _short(values: Floats) -> str:
    if not values.shape:
        return f"{values:.4g}"
    if (values.ndim == 1 and values.size <= 3) or not values.size:
        return f"[{', '.join(f'{value:.4g}' for value in values.flat)}]"
    return f"<{'×'.join(map(str, values.shape))} values, {values.min():.4g} to {values.max():.4g}>"

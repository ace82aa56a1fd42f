"""The description of a cloud."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.constants import KM_PER_S, LIGHT_SPEED
from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.gas.from_mass import (
    MASS_FIELDS,
    USUAL_TEMPERATURE,
    gas_surface_density,
    uniform_gas,
)

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

_LIGHT = LIGHT_SPEED / KM_PER_S
# From this many values on, checking them on all cores saves more than the threads cost.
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

    Each field is a number in the unit below, an array or an astropy quantity. They broadcast.

    >>> clouds = Cloud(column_HI=[1e21, 1e22], temperature=100)
    >>> clouds.shape, clouds[1]
    ((2,), Cloud(column_HI=1e+22, temperature=100))
    """

    # The exports take the fields in this order, so a new one goes last.
    column_HI: Any = _field("Radial HI column", "cm-2", None)
    temperature: Any = _field("Gas temperature", "K", None, exclusive_minimum=True)
    column_H2: Any = _field(
        "Radial H2 column that is mixed with the HI. Leave out H2 that lies outside the atomic gas",
        "cm-2",
    )
    column_HII: Any = _field(
        "Radial HII column that is mixed with the HI. An HII region is cavity_column", "cm-2"
    )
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
    cavity_column: Any = _field(
        "The HII region in the cavity: its mean density of ions times its radius", "cm-2"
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
        if metallicity is not None:
            others["dust_to_gas"] = MASS_FIELDS["metallicity"].floats(metallicity)
        gas = {
            "mass": mass,
            "radius": radius,
            "molecular_fraction": molecular_fraction,
            "ionised_fraction": ionised_fraction,
            "cavity": others.get("cavity", 0.0),
        }
        checked = {name: (MASS_FIELDS | FIELDS)[name].floats(value) for name, value in gas.items()}
        common_shape({name: values.shape for name, values in checked.items()})
        return cls(temperature=temperature, **uniform_gas(*checked.values()), **others)

    @classmethod
    def from_table(
        cls, table: "Table | DataFrame | Mapping[str, Values]", **others: Values
    ) -> "Cloud":
        """Return a cloud for each row, from the columns that are named after fields.

        Keywords add fields for all rows. A table without ``column_HI`` may have the arguments of
        ``from_mass``. Other columns play no part.

        >>> Cloud.from_table({"id": ["a", "b"], "column_HI": [1e21, 1e22]}, temperature=100)
        Cloud(column_HI=[1e+21, 1e+22], temperature=100)
        """
        names = _column_names(table)
        by_mass = "column_HI" not in (*names, *others) and "mass" in (*names, *others)
        known = [*FIELDS, *(MASS_FIELDS if by_mass else ())]
        given = {name: table[name] for name in known if name in names}
        if twice := [name for name in others if name in given]:
            raise InputError(f"{twice[0]} is given twice: as a column, and as a keyword")
        given |= others
        for name in ("mass", "radius") if by_mass else ("column_HI", "temperature"):
            if name not in given:
                raise InputError(f"{name} is required, and the columns are {', '.join(names)}")
        _warn_of_unused([name for name in names if name not in given], known, given)
        return cls.from_mass(**given) if by_mass else cls(**given)

    def __post_init__(self) -> None:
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
            is_ready = declared.is_ready(value)  # saves microseconds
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
        # Numbers stay numbers, but one field has to carry the shape.
        indexed = [name for name, value in values.items() if value.shape] or ["column_HI"]
        return Cloud(**values | {n: np.broadcast_to(values[n], shape)[index] for n in indexed})

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single cloud has no length")
        return self.shape[0]

    def __iter__(self) -> Iterator["Cloud"]:
        return (self[index] for index in range(len(self)))

    def __bool__(self) -> bool:
        return True  # or it would be asked of __len__

    def __repr__(self) -> str:
        shown = (f"{name}={_short(value)}" for name, value in stated_fields(self).items())
        return f"Cloud({', '.join(shown)})"


FIELDS = {entry.name: Field(entry.name, **entry.metadata) for entry in fields(Cloud)}


def stated_fields(cloud: Cloud) -> dict[str, Floats]:
    """Return the fields that are arrays, or are not at their defaults."""
    values = {name: getattr(cloud, name) for name in FIELDS}
    return {name: v for name, v in values.items() if v.shape or v != FIELDS[name].default}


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


def _column_names(table: Any) -> list[str]:
    if hasattr(table, "keys"):
        return [str(name) for name in table.keys()]  # noqa: SIM118 (a Table iterates over rows)
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return list(names)
    raise InputError(f"from_table needs a table with named columns, not a {type(table).__name__}")


def _warn_of_unused(columns: list[str], known: list[str], given: Mapping[str, Any]) -> None:
    """An absent field takes its default, so a column that was meant for it must not be missed."""
    absent = {name.lower(): name for name in known if name not in given}
    if "dust_to_gas" in absent and "metallicity" not in given:
        absent.setdefault("metallicity", "dust_to_gas")
    for column in columns:
        bare = column.lower().split("[")[0].split("(")[0].strip()
        if close := get_close_matches(bare, absent, n=1, cutoff=0.8):
            warnings.warn(
                f"the column {column!r} plays no part; if it is {absent[close[0]]}, rename it",
                ValidityWarning,
                stacklevel=caller_level(),
            )

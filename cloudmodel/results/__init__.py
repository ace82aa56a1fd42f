"""What the solvers give. Each result makes a table, and spectra and profiles draw themselves."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats, Values

if TYPE_CHECKING:
    from astropy.table import Table
    from matplotlib.axes import Axes

# The arguments that choose where a spectrum or a profile is given.
FREQUENCY = Field("x", minimum=-1e30, maximum=1e30)
RADIUS = Field("radius", minimum=1e-60, maximum=1)

# Most results are relative to the cloud's radius and the source's luminosity. Astropy has no such
# units, so the columns' descriptions state them.
_DESCRIPTIONS = {
    "force_multiplier": "the radial force, in L/c",
    "trapping_time": "in units of R/c",
    "x": "Doppler widths from line centre, positive to the blue",
    "velocity": "positive to the red",
    "photons": "escaping photons per emitted photon and unit x",
    "radius": "r/R",
    "width": "in r/R, of the bin that ends at the radius",
    "energy_density": "in L/(4 pi R^2 c)",
    "force": "outward, per unit r/R, in L/c",
    "enclosed_force": "on all the gas within the radius, in L/c",
}


def table_of(columns: Mapping[str, Values]) -> "Table":
    """Return results as a table with their units. Arrays are flattened, the last axis fastest."""
    from astropy.table import Table

    table = Table({name: np.ravel(values) for name, values in columns.items()})
    for name, column in table.columns.items():
        is_error = name.endswith("_error")
        column.description = "standard error" if is_error else _DESCRIPTIONS.get(name)
        column.unit = "km/s" if name == "velocity" else None
    return table


class _Columns:
    def to_table(self) -> "Table":
        """Return an astropy table: a column for each field, with its unit or its description."""
        return table_of(vars(self))


@dataclass(frozen=True, eq=False)
class Solution(_Columns):
    """Results with the cloud's shape. The three fractions sum to 1."""

    force_multiplier: Floats
    escape_fraction: Floats
    destroyed_fraction: Floats  # lost to two-photon decay and to H₂ lines
    absorbed_fraction: Floats  # lost to dust and to Raman scattering
    trapping_time: Floats  # the mean time until a photon escapes or is lost, in R/c


@dataclass(frozen=True, eq=False)
class Spectrum(_Columns):
    """The emergent spectrum."""

    x: Floats  # (ν − ν_Lyα)/Δν_D, positive to the blue
    velocity: Floats  # −b·x in km/s, positive to the red
    photons: Floats  # escaping photons per emitted photon and unit x

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw on these axes, or on pyplot's current ones. ``style`` goes to ``Axes.plot``."""
        from cloudmodel.results.drawing import axes_or_current, draw_spectrum

        ax, error = axes_or_current(ax), vars(self).get("photons_error")
        x, velocity, photons = map(np.ravel, (self.x, self.velocity, self.photons))
        draw_spectrum(ax, x, velocity, photons, error, style)
        return ax


@dataclass(frozen=True, eq=False)
class Profiles(_Columns):
    """The radiation inside a cloud of radius R around a source of luminosity L."""

    radius: Floats  # r/R
    energy_density: Floats  # in L/(4πR²c)
    force: Floats  # outward, per unit r/R, in L/c

    def plot(self, ax: "Axes | None" = None, quantity: str = "force", **style: Any) -> "Axes":
        """Draw one field on these axes, or on pyplot's current ones, as ``Spectrum.plot`` does."""
        from cloudmodel.results.drawing import (
            PROFILE_LABELS,
            axes_or_current,
            central_radius,
            draw_profile,
        )

        fields = vars(self)
        if quantity not in (known := [name for name in PROFILE_LABELS if name in fields]):
            raise InputError(f"quantity must be one of {', '.join(known)}, not {quantity!r}")
        ax, error = axes_or_current(ax), fields.get(f"{quantity}_error")
        radius, force, values = map(np.ravel, (self.radius, self.force, fields[quantity]))
        draw_profile(ax, quantity, radius, values, error, central_radius(radius, force), style)
        return ax


@dataclass(frozen=True, eq=False)
class ZonedProfiles(Profiles):
    """Profiles with the force within each radius, which is exact however coarse the radii are."""

    enclosed_force: Floats  # on all the gas within each radius, in L/c

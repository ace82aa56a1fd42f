"""The HII region that stars make in dusty gas."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from atomic.constants import BOLTZMANN, ELECTRON_VOLT, LIGHT_SPEED, PARSEC
from atomic.dataset import load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.labelled import by_dimension
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats, Values
from cloudmodel.feedback import IONISING_ENERGY, Stars, other_light
from cloudmodel.gas.cloud import FIELDS, common_shape
from cloudmodel.gas.from_mass import MASS_FIELDS
from cloudmodel.physics.cavity import HII_TEMPERATURE
from cloudmodel.physics.options import AtomicSource

# Case B at 1e4 K in cm³/s, and its slope with temperature (Draine 2011, ApJ 732, 100).
_RECOMBINATION, _RECOMBINATION_SLOPE = 2.59e-13, -0.83

_INPUTS = (
    Field("ionising_rate", "1/s", exclusive_minimum=True),
    MASS_FIELDS["radius"],
    FIELDS["dust_to_gas"],
    TEMPERATURE,
    Field("photon_energy", "eV", minimum=13.6),
    Field("other_light"),
)


class Structure(NamedTuple):
    """What a region's inputs lead to."""

    edge_density: Floats  # cm⁻³
    hydrogen_share: Floats
    dust_depth: Floats
    cavity_column: Floats  # cm⁻²


def recombination_coefficient(temperature: Floats) -> Floats:
    """Return α_B in cm³/s."""
    return _RECOMBINATION * (temperature / 1e4) ** _RECOMBINATION_SLOPE


def region_structure(
    ionising_rate: Floats,
    radius: Floats,
    dust_cross_section: Floats,
    temperature: Floats,
    photon_energy: Floats | float,
    other_light: Floats | float,
) -> Structure:
    """Solve regions from unchecked inputs in the units of HIIRegion, and σ_dust per H in cm²."""
    from cloudmodel.stars.hii_structure import solve_regions  # numba is slow to import

    column, length = _scales(ionising_rate, temperature, photon_energy)
    reduced = np.broadcast_arrays(radius / length, dust_cross_section * column, other_light)
    found = solve_regions(*(np.array(values, float).ravel() for values in reduced))
    if not np.isfinite(found).all():
        raise InputError("no static HII region was found for so extreme a size, dust or light")
    density, share, depth, ions = found.T.reshape(4, *reduced[0].shape)
    return Structure(density * column / (length * PARSEC), share, depth, ions * column)


def _scales(rate: Floats, temperature: Floats, energy: Floats | float) -> tuple[Floats, Floats]:
    """Return N₀ in cm⁻² and l₀ in pc, the units of ``hii_structure``."""
    alpha = recombination_coefficient(temperature)
    column = 2 * LIGHT_SPEED * BOLTZMANN * temperature / (alpha * energy * ELECTRON_VOLT)
    return column, rate / (4 * math.pi * alpha * column**2 * PARSEC)


@dataclass(frozen=True, eq=False, kw_only=True)
class HIIRegion:
    """A static, dusty HII region of a given radius, hollowed by its stars' radiation pressure.

    This is the model of Draine 2011 (ApJ 732, 100). The dust absorbs all starlight as it does Lyα,
    with the cross-section of ``atomic_data``. Inputs are numbers, arrays or quantities.

    >>> region = HIIRegion(ionising_rate=5e51, radius=10, dust_to_gas=0.01)
    >>> print(f"{region.cavity_column:.2g} {region.edge_density:.0f} {region.hydrogen_share:.2f}")
    1.2e+22 501 0.94
    """

    ionising_rate: Any  # photons per second
    radius: Any  # pc
    dust_to_gas: Any = 0.0  # in solar units
    temperature: Any = HII_TEMPERATURE  # K
    photon_energy: Any = IONISING_ENERGY  # eV: the mean of the ionising photons
    other_light: Any = None  # the rest of the luminosity over the ionising one; by default Pop II's
    atomic_data: AtomicSource = field(default="default", repr=False)

    # The results, which have the inputs' common shape:
    cavity_column: Floats = field(init=False)  # cm⁻²: the mean density of ions times the radius
    edge_density: Floats = field(init=False)  # cm⁻³
    hydrogen_share: Floats = field(init=False)  # of the ionising photons; dust takes the rest
    dust_depth: Floats = field(init=False)  # along a radius

    def __post_init__(self) -> None:
        vars(self).update(by_dimension(vars(self)))
        if self.other_light is None:
            object.__setattr__(self, "other_light", other_light(Stars()))
        for entry in _INPUTS:
            object.__setattr__(self, entry.name, entry.floats(getattr(self, entry.name))[()])
        common_shape({entry.name: getattr(self, entry.name).shape for entry in _INPUTS})
        gas = self.ionising_rate, self.radius, self._cross_section, self.temperature
        found = region_structure(*gas, self.photon_energy, self.other_light)
        for name, values in found._asdict().items():
            object.__setattr__(self, name, values[()])

    @property
    def _cross_section(self) -> Floats:
        return load_atomic_data(self.atomic_data).dust_cross_section * self.dust_to_gas

    def density(self, radius: Values) -> Floats:
        """Return the density in cm⁻³ at radii in pc, which broadcast with the region's inputs."""
        from cloudmodel.stars.hii_structure import density_profile  # numba is slow to import

        radii, shape = Field("radius", "pc").floats(radius), np.shape(self.edge_density)
        whole = common_shape({"the region": shape, "radius": radii.shape})
        if np.any(radii > self.radius):
            raise InputError("radius lies beyond the HII region's edge")
        column, length = _scales(self.ionising_rate, self.temperature, self.photon_energy)
        inputs = self.radius / length, self._cross_section * column, self.other_light
        regions = np.broadcast_to(np.arange(math.prod(shape)).reshape(shape), whole)
        scaled, density = np.broadcast_to(radii / length, whole), np.empty(whole)
        for number, (size, gamma, beta, _) in enumerate(np.broadcast(*inputs, np.empty(shape))):
            is_own = regions == number
            density[is_own] = density_profile(size, gamma, beta, scaled[is_own])
        return (density * column / (length * PARSEC))[()]

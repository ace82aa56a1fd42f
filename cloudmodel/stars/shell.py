"""The forces on the shell that an HII region sweeps up (Kim, Kim & Ostriker 2016, ApJ 819, 137).

Stars lie at the centre of uniform gas. Their HII region, of radius r, drives a thin shell that
holds all the gas within r. We add the force of Lyα to that model. docs/dispersal.md has the
equations.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from atomic.constants import (
    BOLTZMANN,
    ELECTRON_VOLT,
    GRAVITATION,
    HYDROGEN_MASS,
    HYDROGEN_MASS_FRACTION,
    LIGHT_SPEED,
    LYA_ENERGY,
    PARSEC,
    SUN_MASS,
)
from atomic.dataset import AtomicData
from atomic.plumbing.quantities import Floats
from cloudmodel.feedback import IONISING_ENERGY
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.from_mass import HELIUM_PER_HYDROGEN
from cloudmodel.multiplier import force_multiplier
from cloudmodel.physics.cavity import HII_LINE_WIDTH, HII_TEMPERATURE
from cloudmodel.stars.hii_region import Structure, region_structure

SHELL_CAVITY = 0.95  # the shell's inner over its outer radius
_NUCLEI_PER_SUN = HYDROGEN_MASS_FRACTION * SUN_MASS / HYDROGEN_MASS
# A cavity_column of 0 would mean a central source. An HII region without dust gets this one (cm⁻²).
DUST_FREE_COLUMN = 1e10


class Forces(NamedTuple):
    """The sizes of the forces on a shell, in dyn."""

    gas_pressure: Floats
    direct_radiation: Floats
    lya: Floats
    gravity: Floats

    @property
    def outward(self) -> Floats:
        """The sum of all but gravity."""
        return self.gas_pressure + self.direct_radiation + self.lya


@dataclass(frozen=True, eq=False, kw_only=True)
class Clouds:
    """Clouds whose stars have formed.

    Each array has an entry for each cloud, and is not checked.
    """

    star_mass: Floats  # M☉
    gas_mass: Floats  # M☉
    radius: Floats  # pc
    dust_to_gas: Floats
    dust_survival: Floats
    temperature: Floats  # K
    hii_temperature: Floats  # K
    mach: Floats
    driving: Floats
    open_fraction: Floats
    redshift: Floats
    ionising_rate: Floats  # per second and M☉, of the photons that stay in the cloud
    other_light: Floats  # over the luminosity of those
    lya_per_recombination: Floats  # 0 leaves Lyα out
    method: str
    data: AtomicData

    def __getitem__(self, index: Any) -> Self:
        return replace(self, **{k: v[index] for k, v in vars(self).items() if np.ndim(v)})

    @property
    def efficiency(self) -> Floats:
        """The stars' share of the mass."""
        return self.star_mass / (self.star_mass + self.gas_mass)

    @property
    def sigma_star(self) -> Floats:
        """Σ* = M*/πR², in M☉/pc²."""
        return self.star_mass / (math.pi * self.radius**2)

    def swept_mass(self, radius: Floats) -> Floats:
        """Return the mass of the gas within a radius, in M☉."""
        share = radius / self.radius
        return self.gas_mass * share * share * share  # several times faster than a power

    def gravity(self, radius: Floats) -> Floats:
        """Return the pull of the stars and of its own mass on a shell of this radius, in dyn."""
        mass = self.swept_mass(radius)
        return (
            GRAVITATION * mass * (self.star_mass + mass / 2) * (SUN_MASS / (radius * PARSEC)) ** 2
        )


class Shells:
    """The clouds' shells at given radii in pc, with the HII regions inside them."""

    def __init__(self, clouds: Clouds, radius: Floats) -> None:
        self.clouds, self.radius = clouds, radius
        self._rate = clouds.ionising_rate * clouds.star_mass
        self._dust = clouds.data.dust_cross_section * clouds.dust_to_gas  # cm² per H
        gas = self._dust * clouds.dust_survival, clouds.hii_temperature
        light = IONISING_ENERGY, clouds.other_light
        self.region: Structure = region_structure(self._rate, radius, *gas, *light)
        self._area = 4 * math.pi * (radius * PARSEC) ** 2
        swept = _NUCLEI_PER_SUN * clouds.swept_mass(radius) / self._area
        # The ions that the region needs, over the hydrogen within it. Beyond 1 no shell is left.
        self.ionised_share = self.region.cavity_column / (3 * swept)
        self._column = swept * np.maximum(1 - self.ionised_share, 0) / (1 - clouds.open_fraction)
        self._column_beyond = 3 * swept * (clouds.radius / radius - 1)

    def as_cloud(self, speed: Floats | float) -> Cloud:
        """Return the gas as Lyα sees it. That beyond the shell counts as a part of the shell."""
        clouds = self.clouds
        density = self._column / ((1 - SHELL_CAVITY) * self.radius * PARSEC)
        # Only the ions' dust matters to Lyα, so less dust is the same as fewer ions.
        ions = np.maximum(self.region.cavity_column * clouds.dust_survival, DUST_FREE_COLUMN)
        shared = "temperature", "dust_to_gas", "mach", "driving", "open_fraction", "redshift"
        return Cloud(
            column_HI=self._column + np.maximum(self._column_beyond, 0),
            density_HI=density,
            density_HeI=HELIUM_PER_HYDROGEN * density,
            velocity=speed,
            cavity=SHELL_CAVITY,
            cavity_column=ions,
            source_width=HII_LINE_WIDTH * np.sqrt(clouds.hii_temperature / HII_TEMPERATURE),
            **{name: getattr(clouds, name) for name in shared},
        )

    def multiplier(self, speed: Floats | float) -> Floats:
        """Return M_F at a speed in km/s, or 0 if Lyα is left out."""
        if not self.clouds.lya_per_recombination.any():
            return np.zeros(self._column.shape)
        return force_multiplier(self.as_cloud(speed), self.clouds.method, self.clouds.data)

    def forces(self, multiplier: Floats) -> Forces:
        """Return the forces, given M_F. The gas's includes the light that the region absorbs."""
        clouds, region, covered = self.clouds, self.region, 1 - self.clouds.open_fraction
        pressure = 2 * region.edge_density * BOLTZMANN * clouds.hii_temperature
        light = clouds.other_light * self._rate * IONISING_ENERGY * ELECTRON_VOLT
        absorbed = np.exp(-region.dust_depth) * -np.expm1(-self._dust * self._column)
        lya = clouds.lya_per_recombination * region.hydrogen_share * self._rate * LYA_ENERGY
        return Forces(
            covered * pressure * self._area,
            covered * absorbed * light / LIGHT_SPEED,
            multiplier * lya / LIGHT_SPEED,
            clouds.gravity(self.radius),
        )

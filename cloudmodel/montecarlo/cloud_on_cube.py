"""A spherical ``Cloud`` on a cube of cells: smooth, or with one realisation of its turbulence."""

from functools import lru_cache

import numpy as np
from scipy import fft

from atomic.constants import PARSEC
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.cube import Cube
from cloudmodel.physics.cavity import HII_TEMPERATURE, RESIDUAL_COLUMN_HI, emitted_line_width
from cloudmodel.physics.turbulence import clumping_factor, turbulent_speed

# The slopes of the energy spectra, E(k) ∝ k^slope: Kolmogorov's for ln ρ, and Burgers' for the
# velocity of supersonic turbulence.
_DENSITY_SLOPE, _VELOCITY_SLOPE = -5 / 3, -2.0
_UNUSED_FIELDS = ("column_H2", "column_HII", "density_H2", "density_HII", "open_fraction")
_NO_COLLISIONS = 1e-3  # cm⁻³: the density of a cloud that states none


def cube_of(cloud: Cloud, cells: int, seed: int = 0) -> Cube:
    """Return the cloud, of HI, He and dust, in a cube whose side is its diameter.

    With turbulence, ln ρ and the velocity are independent Gaussian fields that are periodic in the
    cube. The mean of ρ over the whole cube is the smooth cloud's density. The sphere and its cavity
    are cut out of that, so the source lies at a random place of the fields. Velocities are relative
    to the gas at that place. The cavity, and any HII region in it, have only the smooth flow.

    The cloud's ``density_HI`` sets the cube's size. Without one there are next to no collisions.
    """
    if given := [name for name in _UNUSED_FIELDS if getattr(cloud, name)]:
        raise InputError(f"a cloud on a cube cannot have {given[0]}")
    if 0 < cloud.source_size < 1:
        raise InputError("a cloud on a cube has a source_size of 0 or 1")
    density = cloud.density_HI or _NO_COLLISIONS
    radius = cloud.column_HI / (density * (1 - cloud.cavity))  # cm
    offsets = _offsets(cells)
    in_cavity = np.linalg.norm(offsets, axis=-1) < cloud.cavity
    filled = np.where(in_cavity, 0.0, np.linalg.norm(offsets, axis=-1) < 1)
    velocity = cloud.velocity * offsets
    if cloud.mach:
        log_density, eddies = _gaussian_fields(cells, seed)
        contrast = np.exp(np.sqrt(np.log(clumping_factor(cloud.mach, cloud.driving))) * log_density)
        filled *= contrast / contrast.mean()
        middle = slice((cells - 1) // 2, cells // 2 + 1)
        eddies -= eddies[middle, middle, middle].mean(axis=(0, 1, 2))
        velocity += turbulent_speed(cloud) * eddies * ~in_cavity[..., np.newaxis]
    fields = {
        "density_HI": density * filled,
        "density_HeI": cloud.density_HeI * filled if cloud.density_HeI else 0.0,
        "temperature": cloud.temperature,
        "emissivity": filled if cloud.source_size else None,
    }
    if cloud.cavity_column:
        per_column = in_cavity / (cloud.cavity * radius)
        fields["density_HI"] += RESIDUAL_COLUMN_HI * per_column
        fields["density_HII"] = cloud.cavity_column * per_column
        fields["temperature"] = np.where(in_cavity, HII_TEMPERATURE, cloud.temperature)
        fields["emissivity"] = 1.0 * in_cavity
    return Cube(
        size=2 * radius / PARSEC,
        velocity=velocity,
        dust_to_gas=cloud.dust_to_gas,
        source=np.zeros(3),
        source_width=emitted_line_width(cloud),
        redshift=cloud.redshift,
        **fields,
    )


@lru_cache(maxsize=1)
def _offsets(cells: int) -> Floats:
    """The vector from the cube's centre to each cell's, in units of the cloud's radius."""
    centres = (2 * np.arange(cells) + 1) / cells - 1
    return np.stack(np.meshgrid(centres, centres, centres, indexing="ij"), axis=-1)


def _gaussian_fields(cells: int, seed: int) -> tuple[Floats, Floats]:
    """A scalar field of unit variance, and a vector field of unit 3-D dispersion.

    The vector's components are independent, so a third of its power is compressive.
    """
    noise = np.random.default_rng(seed).standard_normal((4, cells, cells, cells), np.float32)
    full, half = fft.fftfreq(cells) ** 2, fft.rfftfreq(cells) ** 2
    k2 = (full[:, None, None] + full[:, None] + half).astype(np.float32)
    k2[0, 0, 0] = np.inf  # the fields have no mean
    # A shell of wavenumbers holds a number of modes that grows as k².
    slopes = np.array([_DENSITY_SLOPE, *[_VELOCITY_SLOPE] * 3], np.float32).reshape(4, 1, 1, 1)
    modes = fft.rfftn(noise, axes=(1, 2, 3)) * k2 ** ((slopes - 2) / 4)
    fields = fft.irfftn(modes, noise.shape[1:], axes=(1, 2, 3)).astype(float)
    eddies = np.moveaxis(fields[1:], 0, -1)
    return fields[0] / fields[0].std(), eddies / (np.sqrt(3) * eddies.std())

"""A spherical ``Cloud`` on a cube of cells: smooth, or with one realisation of its turbulence."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import fft

from atomic.constants import PARSEC
from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import CAVITY_FIELDS, Cloud
from cloudmodel.gas.cube import Cube
from cloudmodel.montecarlo.cells import CELL, Cells, cells_of
from cloudmodel.montecarlo.scattering import CROSS_SECTION, DAMPING, sampler_ladder
from cloudmodel.physics.cavity import emitted_line_width
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed
from cloudmodel.physics.medium import medium_of
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import clumping_factor, turbulent_speed

# The slopes of the energy spectra, E(k) ∝ k^slope: Kolmogorov's for ln ρ, and Burgers' for the
# velocity of supersonic turbulence.
_DENSITY_SLOPE, _VELOCITY_SLOPE = -5 / 3, -2.0
_UNUSED_FIELDS = ("column_H2", "column_HII", "density_H2", "density_HII", *CAVITY_FIELDS)
_NO_COLLISIONS = 1e-3  # cm⁻³: the density of a cloud that states none


def cube_of(cloud: Cloud, cells: int, seed: int = 0) -> Cube:
    """Return the cloud, of HI, He and dust, in a cube whose side is its diameter.

    With turbulence, ln ρ and the velocity are independent Gaussian fields that are periodic in the
    cube. The mean of ρ over the whole cube is the smooth cloud's density. The sphere and its cavity
    are cut out of that, so the source lies at a random place of the fields. Velocities are relative
    to the gas at that place.

    The cloud's ``density_HI`` sets the cube's size. Without one there are next to no collisions.
    """
    if given := [name for name in _UNUSED_FIELDS if getattr(cloud, name)]:
        raise InputError(f"a cloud on a cube cannot have {given[0]}")
    if 0 < cloud.source_size < 1:
        raise InputError("a cloud on a cube has a source_size of 0 or 1")
    density = cloud.density_HI or _NO_COLLISIONS
    radius = cloud.column_HI / (density * (1 - cloud.cavity))  # cm
    offsets, distance = _offsets(cells)
    filled = 1.0 * ((cloud.cavity <= distance) & (distance < 1))
    velocity = cloud.velocity * offsets
    if cloud.mach:
        log_density, eddies = _gaussian_fields(cells, seed)
        contrast = np.exp(np.sqrt(np.log(clumping_factor(cloud.mach, cloud.driving))) * log_density)
        filled = filled * contrast / contrast.mean()
        middle = slice((cells - 1) // 2, cells // 2 + 1)
        eddies -= eddies[middle, middle, middle].mean(axis=(0, 1, 2))
        velocity += turbulent_speed(cloud) * eddies
    # At a corner, eight unlike cells would meet at the source however closely one looked, whereas
    # real gas is smooth on small scales. So a point source within turbulent gas moves to the centre
    # of a cell.
    off_corner = cloud.mach > 0 and not (cloud.cavity or cloud.source_size or cells % 2)
    return Cube(
        size=2 * radius / PARSEC,
        density_HI=density * filled,
        density_HeI=cloud.density_HeI * filled if cloud.density_HeI else 0.0,
        temperature=cloud.temperature,
        velocity=velocity,
        dust_to_gas=cloud.dust_to_gas,
        emissivity=filled if cloud.source_size else None,
        source=np.full(3, off_corner * radius / (cells * PARSEC)),
        source_width=cloud.source_width,
        redshift=cloud.redshift,
    )


def cells_with_round_cavity(
    cloud: Cloud, data: AtomicData, options: Options, cells: int, seed: int = 0
) -> Cells:
    """Return the cloud as ``cube_of`` makes it, but with a truly round cavity and its HII region.

    The wall that ``with_smooth_walls`` finds from the cells leaves M_F a few per cent low, which
    would pass for an effect of the turbulence. Here its shape is known, so the cells reach into
    the cavity, and the kernel cuts them off.
    """
    if 0 < cloud.cavity < 4 / cells:
        raise InputError(f"a cavity of {cloud.cavity:g} needs more than {cells} cells")
    inner = max(cloud.cavity - np.sqrt(3) / cells, 0.0)  # less half of a cell's diagonal
    overlapping = replace(
        cloud,
        column_HI=cloud.column_HI * (1 - inner) / (1 - cloud.cavity),
        cavity=inner,
        cavity_column=0.0,
        source_width=emitted_line_width(cloud),
    )
    gas = cells_of(cube_of(overlapping, cells, seed), data, options, np.inf)
    if options.absorption_depth:  # that of the smooth cloud, and not of this realisation
        tau = line_centre_cross_section(cloud.temperature) * cloud.column_HI
        gas.cells["absorption"] = gas.cells["depth"] * (options.absorption_depth / tau)
    if not cloud.cavity:
        return gas
    per_cell, cavity = 2 / cells, np.zeros(1, CELL)
    gas = gas._replace(
        cavity=cavity,
        cavity_radius=float(cloud.cavity / per_cell),
        cavity_expansion=float(cloud.velocity * per_cell),
    )
    if not cloud.cavity_column:
        return gas
    region = medium_of(cloud, data, **vars(options))  # its first row is the HII region
    cavity["speed"] = speed = thermal_speed(region.temperature[0])
    cavity["depth"] = per_cell * region.hydrogen[0] * CROSS_SECTION / speed
    cavity["absorption"] = per_cell * region.absorption[0]
    cavity["destruction"] = region.destruction[0]
    cavity["escape_shift3"] = gas.cells["escape_shift3"][(cells // 2,) * 3]
    rungs, samplers = sampler_ladder(np.append(gas.rungs, DAMPING / cavity["speed"].item()))
    return gas._replace(rungs=rungs, samplers=samplers)


@lru_cache(maxsize=1)
def _offsets(cells: int) -> tuple[Floats, Floats]:
    """The vector from the cube's centre to each cell's, and its length, in cloud radii."""
    centres = (2 * np.arange(cells) + 1) / cells - 1
    offsets = np.stack(np.meshgrid(centres, centres, centres, indexing="ij"), axis=-1)
    return offsets, np.linalg.norm(offsets, axis=-1)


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

"""The densities and columns of uniform gas, from its mass and its radius."""

import math

import numpy as np

from atomic.constants import HYDROGEN_MASS, HYDROGEN_MASS_FRACTION, PARSEC, SUN_MASS
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas import usual

HELIUM_PER_HYDROGEN = (1 - HYDROGEN_MASS_FRACTION) / (4 * HYDROGEN_MASS_FRACTION)
USUAL_TEMPERATURE = 100.0  # K, as in §3 of Nebrin et al. 2025

MASS_FIELDS = {
    field.name: field
    for field in (
        Field(
            "mass",
            "solMass",
            exclusive_minimum=True,
            help="Mass of the gas, with its helium",
            usual=usual.MASS,
        ),
        Field(
            "radius",
            "pc",
            exclusive_minimum=True,
            help="Outer radius of the gas",
            usual=usual.RADIUS,
        ),
        Field("metallicity", help="Z/Zsun, which is taken for dust_to_gas", usual=usual.ABUNDANCE),
        Field("molecular_fraction", maximum=0.5, default=0.0, help="n(H2)/n_H, at most 0.5"),
        Field("ionised_fraction", maximum=1, default=0.0, help="n(HII)/n_H"),
    )
}


def uniform_gas(
    mass: Floats, radius: Floats, molecular: Floats, ionised: Floats, cavity: Floats
) -> dict[str, Floats]:
    """Return a cloud's densities and columns. The gas fills the sphere outside its cavity."""
    atomic = 1 - 2 * molecular - ionised
    if np.any(atomic < -1e-12):
        raise InputError("2 molecular_fraction + ionised_fraction must not exceed 1")
    if np.any(cavity == 1):
        raise InputError("with a mass, cavity must be below 1, or the density would be infinite")
    size = radius * PARSEC
    nuclei = HYDROGEN_MASS_FRACTION * mass * SUN_MASS / HYDROGEN_MASS
    density = nuclei / (4 * math.pi / 3 * size**3 * (1 - cavity**3))
    column = density * size * (1 - cavity)
    shares = {"HI": np.maximum(atomic, 0), "H2": molecular, "HII": ionised}
    fields = {"density_HeI": HELIUM_PER_HYDROGEN * density}
    for name, share in shares.items():
        if name == "HI" or np.any(share):
            fields |= {f"column_{name}": share * column, f"density_{name}": share * density}
    return fields


def gas_surface_density(column: Floats, cavity: Floats) -> Floats:
    """Return M/πR² in M☉/pc², from the radial column of hydrogen nuclei."""
    per_area = column * HYDROGEN_MASS / HYDROGEN_MASS_FRACTION * PARSEC**2 / SUN_MASS
    return 4 / 3 * (1 + cavity + cavity**2) * per_area

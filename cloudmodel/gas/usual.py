"""The plausible range of each kind of field. Constructors and file readers both use it."""

from atomic.constants import HYDROGEN_MASS, KM_PER_S, PARSEC, SUN_MASS
from atomic.plumbing.quantities import LOGARITHMS, Usual

COLUMN = Usual(10.0 ** LOGARITHMS[0], 10.0 ** LOGARITHMS[1], often_logarithmic=True)
# Hardly any gas is colder, whereas the logarithms of most temperatures are smaller.
TEMPERATURE = Usual(6, 1e9)
SPEED = Usual(0, 3000, (("cm/s", 1 / KM_PER_S), ("m/s", 1e-3)))
RADIUS = Usual(1e-6, 1e7, (("cm", 1 / PARSEC),))
MASS = Usual(10, 1e14, (("g", 1 / SUN_MASS),))
MASS_DENSITY = Usual(1e-33, 1e-6, (("solMass/pc3", SUN_MASS / PARSEC**3),))
ABUNDANCE = Usual(0, 30)  # in solar units
MACH = Usual(0, 1000)
REDSHIFT = Usual(0, 1500)


def density(nucleons: int) -> Usual:
    """Return the range for the number density of a particle with this many nucleons."""
    return Usual(1e-12, 1e18, (("g/cm3", 1 / (nucleons * HYDROGEN_MASS)),), negligible=1e-30)

"""What the force multiplier means for the stars inside the cloud.

Bare numbers are in M☉, pc, Myr and M☉/pc²; astropy quantities are converted.
"""

import csv
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from atomic.constants import (
    ELECTRON_VOLT,
    GRAVITATION,
    KM_PER_S,
    LIGHT_SPEED,
    LYA_ENERGY,
    MEGAYEAR,
    PARSEC,
    SUN_LUMINOSITY,
    SUN_MASS,
)
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats, Values
from atomic.plumbing.resources import resource
from cloudmodel.gas.from_mass import MASS_FIELDS

__all__ = ["Stars", "crossing_time", "dynamical_age", "surface_density"]

POPULATIONS = resource("data/stellar_populations.ecsv")

SIGMA_UNIT = "solMass/pc2"
# The mean energy of young stars' ionising photons, in eV (Draine 2011, ApJ 732, 100).
IONISING_ENERGY = 18.0

_MASS, _RADIUS = MASS_FIELDS["mass"], MASS_FIELDS["radius"]
_MULTIPLIER = Field("force_multiplier")
_OPTIONS = (
    Field("lyc_escape_fraction", maximum=0.999),
    Field("lya_per_recombination", maximum=1, exclusive_minimum=True),
    # Past this the limit's small-efficiency form is off by more than a tenth.
    Field("bound_efficiency", maximum=0.3, exclusive_minimum=True),
    Field("light_to_mass", "solLum/solMass", exclusive_minimum=True),
    Field("ionising_rate", "1/(s solMass)", exclusive_minimum=True),
)


@dataclass(frozen=True, kw_only=True)
class Stars:
    """A young stellar population: "PopII", or "PopIII_9", _20, _40, _60, _85 or _120 (M☉).

    ``bound_efficiency`` is the least star-formation efficiency that leaves a cluster bound.
    ``light_to_mass`` is bolometric, in L☉/M☉, and is built in for Pop II only.
    ``ionising_rate``, in photons per second and M☉, replaces the population's.

    >>> round(Stars().sigma_star_min(100))
    417
    """

    population: str = "PopII"
    lyc_escape_fraction: float = 0.0
    lya_per_recombination: float = 2 / 3
    bound_efficiency: float = 0.1
    light_to_mass: float | None = None
    ionising_rate: float | None = None

    def __post_init__(self) -> None:
        if self.population not in _populations():
            known = ", ".join(_populations())
            raise InputError(f"population must be one of {known}, not {self.population!r}")
        for field in _OPTIONS:
            value = getattr(self, field.name)
            if value is not None or field.name not in ("light_to_mass", "ionising_rate"):
                object.__setattr__(self, field.name, field.floats(value)[()])

    def lya_luminosity(self, mass: Values) -> Floats:
        """Return L_Lyα = (1 − f_esc,LyC) f_rec Q̇ M E_Lyα in erg/s (Eq. 2)."""
        absorbed = (1 - self.lyc_escape_fraction) * ionising_rate_per_mass(self)
        return self.lya_per_recombination * absorbed * LYA_ENERGY * _MASS.floats(mass)

    def pressure_ratio(self, force_multiplier: Values) -> Floats:
        """Return the force of Lyα over that of direct radiation, M_F L_Lyα/L_bol."""
        if (light_to_mass := known_light_to_mass(self)) is None:
            raise InputError(f"light_to_mass is not built in for {self.population}: give it")
        share = self.lya_luminosity(1) / (light_to_mass * SUN_LUMINOSITY)
        return share * _MULTIPLIER.floats(force_multiplier)

    def sigma_crit(self, force_multiplier: Values) -> Floats:
        """Return Σ_crit = (2/πG) M_F L_Lyα/(M c), above which gravity wins (Eq. 115)."""
        acceleration = self.lya_luminosity(1) / (SUN_MASS * LIGHT_SPEED)
        per_multiplier = 2 * acceleration / (math.pi * GRAVITATION) * PARSEC**2 / SUN_MASS
        return per_multiplier * _MULTIPLIER.floats(force_multiplier)

    def efficiency(self, force_multiplier: Values, sigma_cloud: Values) -> Floats:
        """Return the star-formation efficiency f, from f/(1 − f²) = Σ_cloud/Σ_crit (Eq. 115)."""
        cloud = Field("sigma_cloud", SIGMA_UNIT, exclusive_minimum=True).floats(sigma_cloud)
        half_ratio = self.sigma_crit(force_multiplier) / (2 * cloud)
        return 1 / (half_ratio + np.hypot(half_ratio, 1))

    def sigma_star_min(self, force_multiplier: Values) -> Floats:
        """Return the least Σ* of a bound cluster at birth, f² Σ_crit (Eqs. 116 and 117)."""
        return self.bound_efficiency**2 * self.sigma_crit(force_multiplier)


def surface_density(mass: Values, radius: Values) -> Floats:
    """Return Σ* = M/(2πR²), the mean within the effective radius."""
    return _MASS.floats(mass) / (2 * math.pi * _RADIUS.floats(radius) ** 2)


def crossing_time(mass: Values, radius: Values) -> Floats:
    """Return 10 (R³/GM)^½ in Myr (Fig. 19; Gieles & Portegies Zwart 2011).

    >>> print(f"{crossing_time(1e6, 1):.3f}")
    0.149
    """
    volume = (_RADIUS.floats(radius) * PARSEC) ** 3
    return 10 * np.sqrt(volume / (GRAVITATION * _MASS.floats(mass) * SUN_MASS)) / MEGAYEAR


def dynamical_age(age: Values, mass: Values, radius: Values) -> Floats:
    """Return Π, the age in crossing times. A cluster with Π > 1 is taken to be bound."""
    return Field("age", "Myr").floats(age) / crossing_time(mass, radius)


def escape_speed(mass: Values, radius: Values) -> Floats:
    """Return (2GM/R)^½ in km/s."""
    binding = GRAVITATION * _MASS.floats(mass) * SUN_MASS / (_RADIUS.floats(radius) * PARSEC)
    return np.sqrt(2 * binding) / KM_PER_S


def known_light_to_mass(stars: Stars) -> float | None:
    """Return L_bol/M in L☉/M☉, if it is given or built in."""
    return stars.light_to_mass or _populations()[stars.population].get("light_to_mass")


def ionising_rate_per_mass(stars: Stars) -> float:
    """Return the ionising photons per second and M☉."""
    if stars.ionising_rate is None:
        return _populations()[stars.population]["ionising_rate"]
    return stars.ionising_rate


def other_light(stars: Stars) -> float:
    """Return β, the luminosity that does not ionise over that which does."""
    if (light_to_mass := known_light_to_mass(stars)) is None:
        raise InputError(f"light_to_mass is not built in for {stars.population}: give it")
    ionising = ionising_rate_per_mass(stars) * IONISING_ENERGY * ELECTRON_VOLT / SUN_LUMINOSITY
    if np.any(light_to_mass < ionising):
        raise InputError(
            f"light_to_mass must be at least that of the ionising photons alone, "
            f"{np.max(ionising):.4g} solLum/solMass"
        )
    return light_to_mass / ionising - 1


def populations_source() -> str:
    """Return what to cite for the stellar populations."""
    from astropy.table import Table

    return str(Table.read(POPULATIONS).meta["source"])


@cache
def _populations() -> dict[str, dict[str, float]]:
    # Read without astropy, whose import would take longer than all of `lyafeedback cloud`.
    lines = POPULATIONS.read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter=" ")
    return {
        row["population"]: {k: float(cell) for k, cell in row.items() if k != "population" and cell}
        for row in rows
    }

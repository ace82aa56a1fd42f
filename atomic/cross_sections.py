"""Cross-sections for H(2s) → H(2p), and their Maxwellian rates.

With E the centre-of-mass energy and μ the reduced mass,

    k(T) = (8kT/πμ)^½ ∫ σ(x) x exp(−x) dx,    x = E/kT.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from atomic.constants import BOLTZMANN, ELECTRON_VOLT, KM_PER_S
from atomic.errors import InputError
from atomic.extrapolation import check_table, end_exponents
from atomic.partners import reduced_mass
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats, Values

_ENERGY = Field("energy", "eV")
_AREA = Field("cross_section", "cm2")
_EV_PER_KELVIN = BOLTZMANN / ELECTRON_VOLT


def mean_speed(partner: str, temperature: Floats) -> Floats:
    """Return (8kT/πμ)^½ in cm/s."""
    return np.sqrt(8 * BOLTZMANN * temperature / (math.pi * reduced_mass(partner)))


def collision_energy(partner: str, speed: Values) -> Floats:
    """Return the centre-of-mass energy in eV at a relative speed in cm/s."""
    return reduced_mass(partner) * np.square(speed) / (2 * ELECTRON_VOLT)


def thermal_weights(energy: Floats, temperature: float) -> Floats:
    """Return w such that w·σ = ∫ σ x exp(−x) dx, exactly, for σ linear between its points."""
    thermal_energy = _EV_PER_KELVIN * temperature
    start = energy[:-1] / thermal_energy
    width = np.diff(energy) / thermal_energy
    # These are ∫ tⁿ exp(−t) dt from 0 to each interval's width, for n = 2, 1 and 0. The recurrence
    # downward in n has no subtraction, so even the narrowest interval loses no digits.
    decay = np.exp(-width)
    second = 2 * special.gammainc(3, width)
    first = (second + width**2 * decay) / 2
    zeroth = first + width * decay
    height = np.exp(-start)
    upper = height * (start * first + second) / width
    weights = np.zeros_like(energy)
    weights[:-1] = height * (start * zeroth + first) - upper
    weights[1:] += upper
    return weights


class TabulatedCrossSection:
    """A cross-section that is linear between its points.

    ``energy`` is in the centre-of-mass frame (eV) and ascends; ``area`` is in cm². Beyond the
    table, ``below`` and ``above`` hold the end value (``"constant"``), continue the slope of the
    last two points (``"power_law"``), or are ``"zero"``.

    >>> hard_sphere = TabulatedCrossSection("H", [0.1, 1.0], [1e-15, 1e-15])
    >>> print(f"{hard_sphere.rate(100):.4e}")  # σ (8kT/πμ)^½
    2.0498e-10
    """

    def __init__(
        self,
        partner: str,
        energy: Values,
        area: Values,
        *,
        below: str = "constant",
        above: str = "constant",
        source: str = "",
    ) -> None:
        reduced_mass(partner)
        self.partner = partner
        self.source = source
        self.energy = _ENERGY.floats(energy)
        self.area = _AREA.floats(area)
        check_table(self.energy, self.area, "energy")
        self._exponents = end_exponents(self.energy, self.area, below, above)
        slope = self._exponents[0]
        if slope is not None and slope <= -2:
            raise InputError(
                f"below: power_law continues the cross-section as E^{slope:.2f}, which makes the "
                "rate infinite; choose constant or zero"
            )

    def rate(self, temperature: Values) -> Floats:
        """Return the rate coefficient in cm³/s."""
        return self.rate_and_outside_share(temperature)[0]

    def rate_and_outside_share(self, temperature: Values) -> tuple[Floats, Floats]:
        """Return the rate, and the share of it that comes from beyond the table's ends."""
        temperature = TEMPERATURE.floats(temperature)
        inside = np.vectorize(self._inside, otypes=[float])(temperature)
        outside = np.vectorize(self._outside, otypes=[float])(temperature)
        total = inside + outside
        share = np.divide(outside, total, out=np.zeros_like(total), where=total > 0)
        return mean_speed(self.partner, temperature) * total, share[()]

    def _inside(self, temperature: float) -> float:
        return float(thermal_weights(self.energy, temperature) @ self.area)

    def _outside(self, temperature: float) -> float:
        low, high = self.energy[[0, -1]] / (_EV_PER_KELVIN * temperature)
        below, above = self._exponents
        total = 0.0
        if below is not None and low > 0:
            total += self.area[0] * _power_law_below(low, below)
        if above is not None:
            total += self.area[-1] * _power_law_above(high, above)
        return total


def _power_law_below(end: float, slope: float) -> float:
    """∫ (x/end)^slope x exp(−x) dx from 0 to end."""
    order = slope + 2
    if end < order:  # the regularised gamma function underflows for a steep threshold
        return end**2 * math.exp(-end) * special.hyp1f1(1, order + 1, end) / order
    return math.exp(special.gammaln(order) - slope * math.log(end)) * special.gammainc(order, end)


def _power_law_above(end: float, slope: float) -> float:
    """∫ (x/end)^slope x exp(−x) dx from end to infinity."""
    if slope == 0:
        return (1 + end) * math.exp(-end)

    from scipy import integrate  # slow to import, and seldom needed

    # SciPy's incomplete gamma function takes no negative order, so integrate in ln(x/end).
    def integrand(log_ratio: float) -> float:
        return math.exp((slope + 2) * log_ratio - end * math.exp(log_ratio))

    last = math.log1p((100 + 5 * max(slope, 0)) / end)
    return end**2 * integrate.quad(integrand, 0, last, epsabs=0, epsrel=1e-9, limit=200)[0]


@dataclass(frozen=True)
class PowerLawCrossSection:
    """σ = area × (v/speed)^(−beta) in the relative speed v, with area in cm² and speeds in km/s.

    ``measured`` is the range of speeds over which it was measured. The rate has the closed form in
    the footnote to Eqs. 106 and 107 of Nebrin et al. 2025.

    >>> helium = PowerLawCrossSection("He", area=8.5e-15, beta=0.37)
    >>> print(f"{helium.rate(100):.3e}")
    2.643e-09
    """

    partner: str
    area: float
    beta: float
    speed: float = 10.0
    measured: tuple[float, float] = (0.0, math.inf)
    source: str = ""

    def __post_init__(self) -> None:
        reduced_mass(self.partner)
        for field in (Field("area", "cm2"), Field("speed", "km/s", exclusive_minimum=True)):
            object.__setattr__(self, field.name, float(field.floats(getattr(self, field.name))))
        if not -math.inf < self.beta < 4:
            raise InputError(f"beta must be below 4, or the rate is infinite; it is {self.beta:g}")
        if not 0 <= self.measured[0] < self.measured[1]:
            raise InputError(f"measured must be two ascending speeds, not {list(self.measured)}")

    def at(self, energy: Floats) -> Floats:
        """Return the cross-section at centre-of-mass energies in eV."""
        reference = collision_energy(self.partner, self.speed * KM_PER_S)
        return self.area * (energy / reference) ** (-self.beta / 2)

    @property
    def measured_energies(self) -> Floats:
        """The ends of the measured range, in eV."""
        return collision_energy(self.partner, np.array(self.measured) * KM_PER_S)

    def rate(self, temperature: Values) -> Floats:
        """Return the rate coefficient in cm³/s."""
        return self.rate_and_outside_share(temperature)[0]

    def rate_and_outside_share(self, temperature: Values) -> tuple[Floats, Floats]:
        """Return the rate, and the share of it that comes from speeds that were not measured."""
        temperature = TEMPERATURE.floats(temperature)
        thermal_energy = _EV_PER_KELVIN * temperature
        order = 2 - self.beta / 2
        low, high = self.measured_energies
        share = special.gammainc(order, low / thermal_energy)
        share = share + special.gammaincc(order, high / thermal_energy)
        rate = mean_speed(self.partner, temperature) * self.at(thermal_energy) * math.gamma(order)
        return rate, share

"""What the series and the transfer solver give."""

from dataclasses import dataclass

from atomic.plumbing.quantities import Field, Floats

# The arguments that choose where a spectrum or a profile is given.
FREQUENCY = Field("x", minimum=-1e30, maximum=1e30)
RADIUS = Field("radius", minimum=1e-60, maximum=1)


@dataclass(frozen=True, eq=False)
class Solution:
    """Results with the cloud's shape. The three fractions sum to 1."""

    force_multiplier: Floats
    escape_fraction: Floats
    destroyed_fraction: Floats  # lost to two-photon decay and to H₂ lines
    absorbed_fraction: Floats  # lost to dust and to Raman scattering
    trapping_time: Floats  # the mean time until a photon escapes or is lost, in R/c


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The emergent spectrum."""

    x: Floats  # (ν − ν_Lyα)/Δν_D, positive to the blue
    velocity: Floats  # −b·x in km/s, positive to the red
    photons: Floats  # escaping photons per emitted photon and unit x


@dataclass(frozen=True, eq=False)
class Profiles:
    """The radiation inside a cloud of radius R around a source of luminosity L."""

    radius: Floats  # r/R
    energy_density: Floats  # in L/(4πR²c)
    force: Floats  # outward, per unit r/R, in L/c


@dataclass(frozen=True, eq=False)
class ZonedProfiles(Profiles):
    """Profiles with the force's integral, which no grid of radii is too coarse for."""

    enclosed_force: Floats  # on all the gas within each radius, in L/c

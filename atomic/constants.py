"""Physical constants in cgs units, as plain floats: CODATA 2022, and IAU 2015 for the Sun.

They are written out because importing SciPy or astropy takes longer than a cloud does.
"""

import math

BOLTZMANN = 1.380649e-16  # erg/K
PLANCK = 6.62607015e-27  # erg s
LIGHT_SPEED = 2.99792458e10  # cm/s
GRAVITATION = 6.6743e-8  # cm³/(g s²)
ELECTRON_VOLT = 1.602176634e-12  # erg
KM_PER_S = 1e5  # cm/s
PARSEC = 1.495978707e13 * 648_000 / math.pi  # cm
MEGAYEAR = 3.15576e13  # s
SUN_MASS = 1.3271244e26 / GRAVITATION  # g
SUN_LUMINOSITY = 3.828e33  # erg/s

ATOMIC_MASS = 1.66053906892e-24  # g
ELECTRON_MASS = 9.1093837139e-28  # g
PROTON_MASS = 1.67262192595e-24  # g
HYDROGEN_MASS = PROTON_MASS + ELECTRON_MASS  # g; the binding energy is 1e-8 of it
HELIUM_MASS = 6.644657345e-24 + 2 * ELECTRON_MASS  # g
HYDROGEN_MASS_FRACTION = 0.753  # as in Nebrin et al. 2025

BOHR_RADIUS = 5.29177210544e-09  # cm
HARTREE = 4.359744722206e-11  # erg
ATOMIC_SPEED = math.sqrt(HARTREE / ELECTRON_MASS)  # cm/s

KELVIN_PER_WAVENUMBER = PLANCK * LIGHT_SPEED / BOLTZMANN  # K per cm⁻¹

LYA_WAVELENGTH = 1215.67  # Å
LYA_ENERGY = PLANCK * LIGHT_SPEED / (LYA_WAVELENGTH * 1e-8)  # erg
LYA_OSCILLATOR_STRENGTH = 0.4164

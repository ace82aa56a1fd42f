"""Physical constants in cgs units, as plain floats."""

import math

from scipy import constants as si

BOLTZMANN = si.k * 1e7  # erg/K
PLANCK = si.h * 1e7  # erg s
LIGHT_SPEED = si.c * 1e2  # cm/s
GRAVITATION = si.G * 1e3  # cm³/(g s²)
ELECTRON_VOLT = si.e * 1e7  # erg
KM_PER_S = 1e5  # cm/s
PARSEC = si.parsec * 1e2  # cm

ATOMIC_MASS = si.atomic_mass * 1e3  # g
ELECTRON_MASS = si.m_e * 1e3  # g
PROTON_MASS = si.m_p * 1e3  # g
HYDROGEN_MASS = PROTON_MASS + ELECTRON_MASS  # g; the binding energy is 1e-8 of it
HELIUM_MASS = si.value("alpha particle mass") * 1e3 + 2 * ELECTRON_MASS  # g

BOHR_RADIUS = si.value("Bohr radius") * 1e2  # cm
HARTREE = si.value("Hartree energy") * 1e7  # erg
ATOMIC_SPEED = math.sqrt(HARTREE / ELECTRON_MASS)  # cm/s

KELVIN_PER_WAVENUMBER = PLANCK * LIGHT_SPEED / BOLTZMANN  # K per cm⁻¹

LYA_WAVELENGTH = 1215.67  # Å
LYA_ENERGY = PLANCK * LIGHT_SPEED / (LYA_WAVELENGTH * 1e-8)  # erg
LYA_OSCILLATOR_STRENGTH = 0.4164

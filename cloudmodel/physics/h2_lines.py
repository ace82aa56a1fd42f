"""The H₂ lines as absorbers at their own wavelengths, for the solver and for Monte Carlo."""

from dataclasses import dataclass

import numpy as np

from atomic.dataset import AtomicData, interpolated_shares
from atomic.h2.lines import stands_out
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.destruction import (
    cloud_colliders,
    molecular_ratio,
    total_destruction,
    two_photon_destruction,
)
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter

# A line takes about strength × N_H2 σ₀ of the photons at most. Below this it is left out.
LEAST_DEPTH = 1e-5
# No line this near to Lyα (km/s) is left out for its distance.
LEAST_REACH = 3000.0


@dataclass(frozen=True, eq=False)
class Lines:
    """H₂ lines. Each has the Voigt profile of a molecule, whose Doppler width is Lyα's over √2.

    At x Doppler widths (those of Lyα) a line's opacity is n_H2 × strength × σ₀ √2 H(a, u), with
    u = √2 (x + velocity/b) and a = √2 a_Lyα decay_rate/A_Lyα.
    """

    velocity: Floats  # of each line from Lyα, in km/s, positive to the red
    decay_rate: Floats  # of each line's upper level, in 1/s
    # Per molecule: f(v, J) × (oscillator strength over Lyα's) × (1 − the share re-emitted).
    strength: Floats  # a row per line, and then the shape of the gas


NO_LINES = Lines(np.zeros(0), np.zeros(0), np.zeros(0))


def losses(cloud: Cloud, data: AtomicData) -> tuple[Floats, Lines]:
    """Return the p_d that acts at every scattering, and the lines that absorb beside it.

    Lines that are too weak or too far to matter in any of the clouds are left out. Data without
    wavelengths give no lines, and have their H₂ term in the p_d.
    """
    if data.h2_lines is None or not data.h2_lines.has_wavelengths:
        return total_destruction(cloud, data), NO_LINES
    destruction = two_photon_destruction(cloud, data)
    molecules = np.maximum(cloud.column_H2, molecular_ratio(cloud) * cloud.column_HI)
    if not molecules.any():
        return destruction, NO_LINES
    lines = all_lines(cloud, data)
    depth = lines.strength * molecules * line_centre_cross_section(cloud.temperature)
    kept = np.any((depth > LEAST_DEPTH) & stands_out(depth), axis=tuple(range(1, depth.ndim)))
    kept &= np.abs(lines.velocity) < _reach(cloud)
    return destruction, Lines(lines.velocity[kept], lines.decay_rate[kept], lines.strength[kept])


def all_lines(cloud: Cloud, data: AtomicData) -> Lines:
    """Return every line of the data's list, with its strength in this gas."""
    if (listed := data.h2_lines) is None:
        return NO_LINES
    hydrogen, helium, molecules = cloud_colliders(cloud)
    rows = range(len(listed.weight))
    shares = interpolated_shares(data, rows, cloud.temperature, hydrogen, helium + molecules)
    strength = np.empty((len(rows), *cloud.shape))
    for row, share in enumerate(shares):
        strength[row] = listed.weight[row] * share
    return Lines(listed.velocity, listed.decay_rate, strength)


def _reach(cloud: Cloud) -> float:
    """Return a distance from Lyα (km/s) that no photon of any of the clouds gets to."""
    temperature, speed = cloud.temperature, np.abs(cloud.velocity)
    b = thermal_speed(temperature)
    a_tau = voigt_parameter(temperature) * line_centre_cross_section(temperature) * cloud.column_HI
    diffusion = 6 * b * np.cbrt(a_tau * (1 + speed / b))
    return float(np.max(diffusion + 5 * (speed + cloud.source_width), initial=LEAST_REACH))

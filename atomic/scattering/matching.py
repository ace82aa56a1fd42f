"""From the log-derivative matrix to the S matrix, for open or closed, neutral or ionic channels."""

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.jit import compiled

__all__ = ["coulomb_wave", "free_wave", "match"]

MAX_TERMS = 10_000_000


@compiled()
def free_wave(k: complex, radius: float, waves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return h′/h and the phase of h, for the solution that tends to exp(ikR − ilπ/2).

    `waves` are consecutive values of l, and k = iκ gives the decaying solution of a closed channel.
    The recurrence in l keeps the tiny imaginary part accurate under a centrifugal barrier, where
    the Bessel functions themselves overflow.
    """
    slopes = np.empty(waves[-1] + 1, np.complex128)
    phases = np.empty(waves[-1] + 1)
    slopes[0], phases[0] = 1j * k, k.real * radius
    for wave in range(1, len(slopes)):
        raised = wave / radius - slopes[wave - 1]
        slopes[wave] = k**2 / raised - wave / radius
        phases[wave] = phases[wave - 1] + np.angle(raised)
    return slopes[waves[0] :], phases[waves[0] :]


@compiled()
def coulomb_wave(k: complex, strength: float, radius: float, waves: np.ndarray) -> np.ndarray:
    """Return h′/h of the outgoing or decaying solution in the potential strength/(μR).

    This is Steed's continued fraction, summed by Lentz's method; NaN if it does not converge.
    """
    eta, rho = strength / k, k * radius
    slopes = np.full(len(waves), np.nan, np.complex128)
    for index, wave in enumerate(waves):
        a, b = 1j * eta - wave, 1j * eta + wave + 1
        denominator = upper = 2 * (rho - eta + 1j)
        lower = 0j
        for n in range(1, MAX_TERMS):
            numerator, addend = (a + n) * (b + n), 2 * (rho - eta + 1j * (n + 1))
            lower = 1 / (addend + numerator * lower)
            upper = addend + numerator / upper
            denominator *= upper * lower
            if abs(upper * lower - 1) < 1e-14:
                slopes[index] = 1j * (rho - eta + a * b / denominator) / radius
                break
    return slopes


def match(
    log_derivative: np.ndarray,
    k_squared: np.ndarray,
    strengths: np.ndarray,
    radius: float,
    waves: np.ndarray,
) -> np.ndarray:
    """Return S[wave, i, j], which is zero wherever channel i or j is closed.

    Beyond `radius` the channels are uncoupled. If w_i = h_i′/h_i and θ_i are the log-derivative and
    the phase of the outgoing or decaying solution there, then

        S_ij = exp(−iθ_i − iθ_j) [δ_ij + 2i (Im w_i Im w_j)^½ (Y − w)⁻¹_ij].

    `strengths` is μZ₁Z₂ for each channel. An ionic channel takes θ = 0, which leaves |S| unchanged.
    """
    size = len(k_squared)
    slopes = np.empty((len(waves), size), complex)
    phases = np.zeros((len(waves), size))
    for i, k in enumerate(np.sqrt(k_squared.astype(complex))):
        if strengths[i] == 0:
            slopes[:, i], phases[:, i] = free_wave(k, radius, waves)
        else:
            slopes[:, i] = coulomb_wave(k, strengths[i], radius, waves) if k else np.nan
    if not np.isfinite(slopes).all():
        raise InputError("the energy lies on the threshold of a channel: move it slightly")
    is_open = k_squared > 0
    # Under a centrifugal barrier the flux is so small that rounding can make it negative.
    flux = np.where(is_open, np.maximum(slopes.imag, 0), 0)
    green = np.linalg.inv(log_derivative - (slopes.real + 1j * flux)[:, :, None] * np.eye(size))
    amplitude, turn = np.sqrt(flux), is_open * np.exp(-1j * phases)
    reduced = np.eye(size) + 2j * amplitude[:, :, None] * green * amplitude[:, None, :]
    return turn[:, :, None] * reduced * turn[:, None, :]

"""The paper's formulas for p_d and for the fit to M_F, in plain NumPy: the yardstick for speed.

It checks nothing, computes each quantity once, and takes floats or arrays. It stands alone on
purpose, so its numbers repeat those of the library.
"""

import numpy as np

DUST_CROSS_SECTION = 9.429e-22  # cm² per H, for the solar dust-to-gas ratio
RAMAN_CROSS_SECTION = 2.1e-25  # cm² per H₂


def destruction_probability(T, n_HI, n_HeI, n_H2, n_HII, clumping, redshift):
    y = np.log10(T)
    k_H = 4.1e-11 * np.exp(-((1.6 / T) ** 0.75) - 0.15 * T)
    k_H += (1.6e-10 + 1.57e-12 * T**1.1) / (8.9 * T**-0.55 + 0.078 * T**0.35) ** 2
    T100 = T / 100
    k_p = 6.98e-3 / np.sqrt(T) * (1 + 0.993 * y) * np.exp(-((601 / T) ** 0.406))
    k_p += 10 ** (-7.69 + y * (1.21 + y * (0.455 + y * (-0.199 + 0.0182 * y))))
    k_e = 5e-5 / (1 + T100**0.45) * np.exp(-((2.5 / T) ** 2))
    collisions = k_H * n_HI + 2.6e-9 * T100**0.315 * n_HeI + 1.7e-9 * T100**0.3 * n_H2
    driven = clumping * (collisions + (k_p + k_e) * n_HII) + 9.3e-6 * (1 + redshift)
    into_2s = (2 * 8.78e-7 + driven) / 3
    two_photon = into_2s / (6.265e8 / 8.2206 * (8.2206 + driven) + into_2s)
    populations = 33 * np.exp(-14540 / T) + 13 * np.exp(-15564 / T)
    lines = np.minimum(populations / (46 + 1e3 * np.exp(-((1e3 / T) ** 1.5))), 1.3e-3)
    return two_photon + lines * n_H2 / n_HI


def force_multiplier(
    column_HI,
    temperature,
    column_H2,
    column_HII,
    density_HI,
    density_HeI,
    density_H2,
    density_HII,
    dust_to_gas,
    source_size,
    velocity,
    mach,
    driving,
    redshift,
):
    clumping = 1 + (driving * mach) ** 2
    densities = density_HI, density_HeI, density_H2, density_HII
    p_d = destruction_probability(temperature, *densities, clumping, redshift)
    hydrogen = column_HI + 2 * column_H2 + column_HII
    tau_abs = DUST_CROSS_SECTION * dust_to_gas * hydrogen + RAMAN_CROSS_SECTION * column_H2

    cold, channels = np.sqrt(100 / temperature), 1 / np.cbrt(clumping)
    tau = 5.88e-13 * cold * column_HI * channels
    width = np.cbrt(4.7e-3 * cold * tau)
    scale = width * channels
    P = 2.1708 * p_d * tau
    x1 = 1.207 * 2.54e-3 * width * cold
    epsilon1 = 0.4707 * scale * tau_abs
    speed = np.abs(velocity) / 1.2845 * cold * channels

    s = source_size
    eta_source = 3.51 * np.exp(-0.674 * s**2.42 - 1.21 * s**0.414)
    critical_point = 1.8 * np.exp(s**0.25)
    critical_extended = 1.5 * s**-0.6 * np.exp(-10 * s) + 3.6
    recoil = x1 / (0.55 * np.exp(-5.8 * np.sqrt(s)) + 0.98)
    c_recoil = 0.63 - 0.09 * np.exp(-1e3 * s)
    s15, recoil2 = s**1.5, recoil**2
    g_recoil = 1 + (0.35 + 0.65 * s15 / (s15 + 0.00395)) * recoil2 * (0.2 + 0.005 * recoil2)
    eta_abs, central = 1.1 * (1 - np.exp(-6.54 * s**1.06)), np.exp(-20 * s)
    c_abs = (1 - central) / (3 * (1 + (P / 50) ** 0.25 + (P / 300) ** 0.75)) + 0.17 * central
    f_abs = ((3.4 * epsilon1) ** c_abs + (eta_abs * epsilon1) ** (4 * c_abs)) ** (0.75 / c_abs)
    eta_velocity = 1 - np.exp(-((s / 0.1) ** 0.7))
    c_velocity = 0.6 / (1 + np.sqrt(P / 1e3))
    growth = (1 + 0.75 * eta_velocity * speed) ** (2 / 3 * c_velocity) - 1
    g_velocity = 0.058 * speed**0.65 * (1 - np.exp(-9.5 * s**0.75)) * np.exp(-0.02 * speed**0.6)
    a = 1 + P / (g_recoil * critical_point) + recoil ** (3 * c_recoil) + f_abs + 0.29 * speed
    extended = P / ((g_recoil + g_velocity) * critical_extended)
    return eta_source * scale / (np.cbrt(a) + extended + growth ** (1 / c_velocity))

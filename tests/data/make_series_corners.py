"""Write series_corners.csv: the series at hard points, from a slow solver that shares no code.

Each mode is integrated with SciPy in other variables than the library's (r = Q/f), a spline in
ln n joins the modes, and two million terms are summed one by one. It takes a few minutes.
"""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline

TERMS = 2_000_000
MODES = [  # x1, gamma1, epsilon1
    (0, 0, 0),
    (100, 0, 0),
    (0, 1e3, 0),
    (0, 0, 1e8),
    (0, 0, 40),
    (100, 1e3, 0),
    (100, -1e3, 0),
    (100, -1e3, 1e8),
    (100, 1e3, 1e8),
    (30, -10, 0),
    (60, -200, 0.5),
    (10, -100, 30),
    (3, -1e3, 1e-2),
    (0.2, 700, 5),
    (300, -3e3, 1e10),  # outside the validated domain
]
SOURCES = [(0, 0), (0, 1e8), (1e-8, 1e8), (1e-6, 1e3), (1e-3, 1), (0.5, 30), (0.999, 1e4), (1, 1e8)]
SOURCES.append((1e-11, 1e12))  # outside the validated domain


def side(x, gamma, epsilon):
    def equilibrium(z):
        drift, loss = gamma * z**2 + x, z**2 + epsilon
        root = np.sqrt(drift**2 + 4 * z**2 * loss)
        return np.where(drift > 0, -2 * loss / (root + abs(drift)), (drift - root) / (2 * z**2))

    def slope(z, y):
        s = z * z * (y[0] - gamma) - x
        return [z * z + epsilon - y[0] * s, -1 - y[1] * s, -z * z - y[2] * s]

    def jacobian(z, y):
        s = z * z * (y[0] - gamma) - x
        return [[-s - y[0] * z * z, 0, 0], [-y[1] * z * z, -s, 0], [-y[2] * z * z, 0, -s]]

    grid = np.geomspace(1e-5, 1e3, 4000)
    decay = np.cumsum((grid**2 + epsilon) / -equilibrium(grid) * np.gradient(grid))
    start = grid[np.searchsorted(decay, 60)]
    first = [float(equilibrium(start)), 0, 0]
    options = {"jac": jacobian, "rtol": 1e-11, "atol": 1e-22, "max_step": start / 20}
    solution = solve_ivp(slope, (start, 0), first, "LSODA", **options)
    assert solution.success
    return solution.y[:, -1]


def mode_spline(x1, gamma1, epsilon1):
    log_n = np.concatenate([np.arange(0, 3, 0.1), np.arange(3, 22, 0.3), np.arange(22, 90, 2)])
    values = []
    for v in np.exp(-log_n / 3):
        r, I0, I2 = sum(side(s * x1 * v, s * gamma1 * v**3, epsilon1 * v**4) for s in (1, -1))
        values.append([-r / 2, I0, I2])
    spline = make_interp_spline(log_n, np.log(values), k=7)
    return lambda n: np.exp(spline(np.minimum(np.log(n), log_n[-1]))).T


def form(y):
    safe = np.maximum(y, 1e-2)
    exact = 3 * (np.sin(safe) - safe * np.cos(safe)) / safe**3
    return np.where(y < 1e-2, 1 - y**2 / 10 + y**4 / 280, exact)


def ramp(n, end):
    """Rises smoothly from 0 at end/2 to 1 at end. Oscillating terms cancel under it."""
    t = np.clip(2 * n / end - 1, 0, 1)
    return t - np.sin(2 * np.pi * t) / (2 * np.pi)


def sums(size, P, modes, n, tabulated):
    D, I0, I2 = tabulated
    common = (1 - ramp(n, TERMS)) * form(np.pi * n * size) / (P + np.pi * n * D)
    escape = np.sum(np.where(n % 2, 1, -1) * common * np.pi * n * I2)
    multiplier = np.sum((common * I0 / np.cbrt(n))[::2])

    # Later terms that do not oscillate, or only slowly, are integrated.
    if size < 1e-4 or size == 1:
        end = 2000 / size if 0 < size < 1 else 1e36
        m = np.geomspace(TERMS / 2, end, 200_001)
        D, I0, I2 = modes(m)
        j = 3 / (np.pi * m) ** 2 if size == 1 else form(np.pi * m * size)
        common = m * (ramp(m, TERMS) - ramp(m, end)) * j / (P + np.pi * m * D)
        multiplier += np.trapezoid(common * I0 / np.cbrt(m) / 2, np.log(m))
        escape += np.trapezoid(common * np.pi * m * I2, np.log(m)) if size == 1 else 0
    return 4 / 3 * np.sqrt(6) * (3 / (2 * np.pi**3)) ** (1 / 6) * multiplier, escape


if __name__ == "__main__":
    n = np.arange(1.0, TERMS + 1)
    rows = []
    for parameters in MODES:
        modes = mode_spline(*parameters)
        tabulated = modes(n)
        rows += [(*source, *parameters, *sums(*source, modes, n, tabulated)) for source in SOURCES]
    header = "source_size,P,x1,gamma1,epsilon1,reduced_multiplier,escape_fraction"
    path = Path(__file__).with_name("series_corners.csv")
    np.savetxt(path, rows, fmt="%.10g", delimiter=",", header=header, comments="")

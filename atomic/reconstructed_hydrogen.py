"""The effective H(2s) + H(1s) cross-section: the smooth σ(E) behind the paper's Eq. 108.

It is reconstructed, not calculated: it gives the published rates, but has none of the resonances.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from atomic.cross_sections import TabulatedCrossSection, mean_speed, thermal_weights
from atomic.nebrin2025 import CITATION, hydrogen_rate
from atomic.plumbing.quantities import Floats
from atomic.rates import TEMPERATURES

_ENERGY_RANGE = (5e-6, 100.0)  # eV, that of the paper's calculation
_NODES = 45
_POINTS_PER_NODE = 10
# Weight of second differences in ln σ against misfits in ln k. Inverting a thermal average is
# ill-posed, and without this the curve rings. This value still reproduces the formula to 1%.
_SMOOTHING = 0.1


def effective_cross_section() -> TabulatedCrossSection:
    """Fit ln σ, by least squares, so that its Maxwellian average is the paper's formula."""
    energy = np.geomspace(*_ENERGY_RANGE, (_NODES - 1) * _POINTS_PER_NODE + 1)
    nodes = np.log(energy[::_POINTS_PER_NODE])
    spline = CubicSpline(nodes, np.eye(_NODES), bc_type="natural")(np.log(energy))
    temperature = TEMPERATURES[::10]
    wanted = hydrogen_rate(temperature) / mean_speed("H", temperature)
    weights = np.array([thermal_weights(energy, value) for value in temperature]) / wanted[:, None]
    penalty = _SMOOTHING * np.diff(np.eye(_NODES), 2, axis=0)

    def residuals(log_area: Floats) -> Floats:
        return np.concatenate([np.log(weights @ np.exp(spline @ log_area)), penalty @ log_area])

    def jacobian(log_area: Floats) -> Floats:
        parts = weights * np.exp(spline @ log_area)
        return np.vstack([parts @ spline / parts.sum(axis=1, keepdims=True), penalty])

    start = np.full(_NODES, np.log(wanted.mean()))
    fit = least_squares(residuals, start, jacobian, xtol=1e-12, ftol=1e-12, gtol=1e-12)
    source = f"Reconstructed from the rate formula of {CITATION}"
    return TabulatedCrossSection("H", energy, np.exp(spline @ fit.x), source=source)

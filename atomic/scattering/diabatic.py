"""The strict diabatic transformation."""

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from atomic.errors import InputError

__all__ = ["diabatic_matrix", "nearest_orthogonal"]

# The diabatic basis keeps turning wherever a radial coupling tends to a constant. The error of a
# cubic spline would then be as large as the gaps between nearly degenerate channels.
SPLINE_DEGREE = 5


def nearest_orthogonal(matrices: np.ndarray) -> np.ndarray:
    """Return the orthogonal factor of the polar decomposition of each matrix."""
    left, _, right = np.linalg.svd(matrices)
    return left @ right


def diabatic_matrix(
    separations: np.ndarray,
    hamiltonians: np.ndarray,
    overlaps: np.ndarray,
    *,
    channels: np.ndarray | None = None,
) -> BSpline:
    """Return V(R) = Tᵀ H T, where dT/dR + f T = 0 and f_ij = ⟨φ_i|d/dR|φ_j⟩.

    `hamiltonians[k]` is H among the states φ at `separations[k]`, diagonal if they are adiabatic.
    `overlaps[k, i, j]` is ⟨φ_i(R_k)|φ_j(R_k+1)⟩; from tabulated couplings it is expm(f ΔR). One
    step of the equation is T_k = overlaps[k] T_k+1, made orthogonal: second order in ΔR, and
    indifferent to the signs and the order of the states. `channels` is T at the last separation,
    by default the identity. The result is NaN outside the grid, which `Collision` refuses.

    >>> grid = np.linspace(1, 2, 6)
    >>> quarter_turn = np.array([np.eye(2)] * 4 + [[[0, 1], [-1, 0]]])
    >>> potential = diabatic_matrix(grid, np.array([np.diag([0, 3])] * 6), quarter_turn)
    >>> np.allclose(potential(1), np.diag([3, 0]))
    True
    """
    count, size = len(separations), hamiltonians.shape[-1]
    if count <= SPLINE_DEGREE or not np.all(np.diff(separations) > 0):
        raise InputError(f"separations: need at least {SPLINE_DEGREE + 1}, in increasing order")
    for name, array, length in (
        ("hamiltonians", hamiltonians, count),
        ("overlaps", overlaps, count - 1),
    ):
        if array.shape != (length, size, size) or not np.isfinite(array).all():
            raise InputError(f"{name}: expected finite numbers of shape {(length, size, size)}")
    steps = nearest_orthogonal(overlaps)
    transformation = np.empty((count, size, size))
    transformation[-1] = np.eye(size) if channels is None else channels
    for k in reversed(range(count - 1)):
        transformation[k] = steps[k] @ transformation[k + 1]
    diabatic = transformation.transpose(0, 2, 1) @ hamiltonians @ transformation
    spline = make_interp_spline(separations, diabatic, k=SPLINE_DEGREE)
    spline.extrapolate = False
    return spline

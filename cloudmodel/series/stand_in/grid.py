"""The table's domain, axes and layout.

The series is M_F/(aτ)^⅓ = Σ_n c_n(source_size) / [(ε̃₁ + R_n)(1 + 𝒫 H_n)], with the escape rate
R_n = n^(4/3) I₂/I₀ and H_n = 1/(nπD). Mode n of (x̃₁, γ̃₁, ε̃₁) is mode n/λ of (x̃₁/λ^⅓, γ̃₁/λ,
ε̃₁/λ^(4/3)), for any λ. So with λ chosen to scale the three to a fixed norm, R and H depend on only
two ratios, "flow" and "dust", and on n/λ. They are stored at equal steps of ln(n/λ).

The sum over n is replaced by a weighted sum over a "window" of LANES consecutive steps, which the
processor's vector instructions handle side by side, one step in each "lane". The window starts just
below n = 1, wherever that falls for the cloud's λ:

    ln(n/λ) →   |    |    |    |    |    |   ...   |    |    |      the stored steps
                         [0    1    2  ↑ 3   ...   31]              the window's lanes
                                     n = 1

The weights depend on the source size, and on the "phase": how far n = 1 lies between two steps.
Flow, dust, source size and phase are all interpolated with quadratic B-splines.
"""

import math

from cloudmodel.numerics.elementary import inlined, log

# Raise this when a change in this file makes older table files meaningless.
FORMAT_VERSION = 1

# The largest source_size, P, x1, |gamma1| and epsilon1 for which the table alone is used.
DOMAIN = (1.0, 1e10, 200.0, 3e3, 1e10)
# The table extends beyond DOMAIN by this factor. In that margin, it is blended with the series.
MARGIN = 1.25

# λ^(4/3) = recoil⁴ + flow⁴ + dust⁴, with the strengths below. They make λ about the first mode's D.
RECOIL_STRENGTH = 0.63  # × x̃₁
FLOW_STRENGTH = 0.8  # × |γ̃₁|^⅓
DUST_STRENGTH = 1.2  # × ε̃₁^¼
# The least λ^(4/3). If recoil, flow and dust all nearly vanish, the lookup raises the dust's term
# to reach it, so that the two ratios stay defined.
LEAST_NORM = 2e-3
LEAST_SPEED = 1e-60  # added to |γ̃₁|, so that the ratios are defined at zero

LANES = 32
STEP = 0.8  # in ln n
LANES_BELOW_FIRST_MODE = 2
MOST_LOG_SCALE = 18.1  # ln λ at the far corner of the margin
WINDOWS = int((MOST_LOG_SCALE - 0.75 * math.log(LEAST_NORM)) / STEP) + 1
STEPS = WINDOWS - 1 + LANES
# Later steps have n/λ > 4e4, where recoil, flow and dust no longer affect a mode. So they are
# stored once, and not for each flow and dust.
STORED_STEPS = 38

COLLAPSE_CELLS, EXPANSION_CELLS, DUST_CELLS, SIZE_CELLS, PHASE_CELLS = 76, 26, 32, 96, 4
# From this cell on (source sizes above 0.008), the source does not excite the high modes, and the
# upper half of the lanes is skipped.
FIRST_WIDE_CELL = 80
# A quadratic spline has two more coefficients than cells.
MODES_SHAPE = (COLLAPSE_CELLS + EXPANSION_CELLS + 2, DUST_CELLS + 2, STEPS)
WEIGHTS_SHAPE = (SIZE_CELLS + 2, PHASE_CELLS + 2, LANES)


def _axis(cells: float, knee: float, linear: float) -> tuple[float, float, float]:
    """The (a, b, c) with which a·ln(1 + b·u) + c·u runs from 0 to `cells` as u does from 0 to 1."""
    return (cells - linear) / math.log1p(1 / knee), 1 / knee, linear


FLOW_AXIS = _axis(EXPANSION_CELLS, 0.005, 4.0)
DUST_AXIS = _axis(DUST_CELLS, 0.006, 6.0)
SIZE_AXIS = _axis(SIZE_CELLS, 1e-19, 6.0)
# In a collapse, recoil and inflow trap photons in the red wing, behind a barrier of
# (2/3)(x̃₁³/|γ̃₁|)^½ e-folds. M_F changes quickly while the barrier is below about 12, so the
# collapsing side of the flow axis has extra cells there.
TRAP_KNEE = 1e-2
TRAP_CELLS = (COLLAPSE_CELLS - EXPANSION_CELLS) * (1 + TRAP_KNEE)


@inlined
def axis_position(u: float, axis: tuple[float, float, float]) -> float:
    """Where u, from 0 to 1, lies on an axis, in cells."""
    return axis[0] * log(1 + axis[1] * u) + axis[2] * u


@inlined
def flow_position(share: float, collapsing: bool) -> float:
    """Where share = flow/(recoil + flow) lies on the flow axis, which starts at pure collapse."""
    cube = share * share * share
    offset = axis_position(share, FLOW_AXIS)
    trap = TRAP_CELLS * cube / (cube + TRAP_KNEE)
    return COLLAPSE_CELLS + (-offset - trap if collapsing else offset)

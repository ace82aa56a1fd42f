"""Sums over all mode numbers n of terms that oscillate, or fall slowly, or both.

A term h(n)·cos(πνn + φ), with h smooth, is multiplied by a smooth window W(n) that falls from 1 to
0 over many periods. By Poisson's summation formula, the terms that the window removes cancel each
other. That holds even if h does not decrease at all, and the result is then the Abel sum.

For ν ≥ ½ the window ends at n = 64. For a lower frequency it is stretched by the factor 1/(2ν). The
added terms, the "tail", vary so slowly with n that their sum equals their integral. A quadrature of
a few hundred points gives that integral, however many modes it spans.
"""

import math

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.elementary import KERNEL_OPTIONS

WHOLE_MODES = 64
# The window's midpoint and width σ. At ν = ½ its error is exp(−(πνσ)²/2) = 1e-11 of one term.
_CENTRE, _SIGMA = 32.0, 4.5
# The tail's nodes are evenly spaced in ln n at small n, and in n/stretch at large n.
_LOG_SPACING, _LINEAR_SPACING = 0.11, 1.1


@compiled(**KERNEL_OPTIONS)
def window(n: float) -> float:
    """The weight of mode n in a sum whose terms have a frequency of ½ to 1."""
    return 0.5 * math.erfc((n - _CENTRE) / (_SIGMA * math.sqrt(2.0)))


@compiled(**KERNEL_OPTIONS)
def window_stretch(frequency: float, last: float) -> float:
    """How far to stretch the window for this ν, when modes beyond `last` do not matter."""
    return max(1.0, 0.5 / max(frequency, 1 / last))


@compiled(**KERNEL_OPTIONS)
def tail_rule(inner: float, outer: float) -> tuple[Floats, Floats]:
    """Nodes and weights for what a sum gains when its window's stretch grows from inner to outer.

    The rule is accurate for terms that oscillate with a frequency ν of up to 1/`outer`.
    """
    scale = outer * _LINEAR_SPACING / _LOG_SPACING
    first = math.log(math.expm1(inner / scale))
    count = int((WHOLE_MODES * outer / scale - first) / _LOG_SPACING) if outer > inner else 0
    n, weights = np.empty(count), np.empty(count)
    for i in range(count):
        growth = math.exp(first + (i + 1) * _LOG_SPACING)
        n[i] = scale * math.log1p(growth)
        spacing = scale * _LOG_SPACING * growth / (1 + growth)
        weights[i] = spacing * (window(n[i] / outer) - window(n[i] / inner))
    return n, weights


@compiled(**KERNEL_OPTIONS)
def form_factor(y: float) -> float:
    """j(y) = 3(sin y − y cos y)/y³: how strongly a source excites mode n, at y = nπ·source_size."""
    if y < 0.05:
        return 1 - y * y / 10 * (1 - y * y / 28 * (1 - y * y / 54))
    return 3 * (math.sin(y) / y - math.cos(y)) / (y * y)


@compiled(**KERNEL_OPTIONS)
def source_rule(source_size: float, last: float) -> tuple[Floats, Floats, Floats]:
    """Nodes n, and the weights of h(n) in Σ_odd j·h(n) and in Σ (−1)^(n+1) j·h(n).

    The first sum is half of Σ j·h, of frequency `source_size`, plus half of the second, of
    frequency 1 − `source_size`. So only one of the two parts has a tail.
    """
    gap = 1 - source_size
    tail, tail_weights = tail_rule(1.0, window_stretch(min(source_size, gap), last))
    count = WHOLE_MODES + len(tail)
    n, odd, alternating = np.empty(count), np.empty(count), np.empty(count)
    for i in range(WHOLE_MODES):
        n[i] = i + 1.0
        weight = window(n[i]) * form_factor(math.pi * n[i] * source_size)
        odd[i], alternating[i] = (0.0, -weight) if i % 2 else (weight, weight)
    for i in range(WHOLE_MODES, count):
        n[i], weight = tail[i - WHOLE_MODES], tail_weights[i - WHOLE_MODES]
        y = math.pi * n[i] * source_size
        if source_size < gap:
            odd[i], alternating[i] = weight * form_factor(y) / 2, 0.0
        else:  # (−1)^(n+1) j, continued smoothly between whole n
            phase = math.pi * n[i] * gap
            alternating[i] = weight * 3 * (math.sin(phase) / y + math.cos(phase)) / (y * y)
            odd[i] = alternating[i] / 2
    return n, odd, alternating

"""The light of a central source, followed without approximation until its first interaction."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

from atomic.plumbing.jit import compiled

Array = NDArray[np.float64]

SUBDIVISION = 8  # opacities are given at this many points per bin
_STRIDE = SUBDIVISION // 2  # and a step along the beam crosses at most this many
_REACH = np.linspace(-7, 7, 43)  # in σ


class Beam(NamedTuple):
    """What becomes of the unscattered photons, as shares of all. Rows are halves of segments."""

    scattered: Array  # by bin
    destroyed: Array
    absorbed: Array
    path: Array  # the length that they travel
    frequency: Array  # in the centre's frame
    emitted: Array  # at each of those
    escaped: Array


def gaussian_shares(edges: Array, width: float) -> Array:
    """Return the share of a Gaussian line in each bin. The outermost take all beyond them."""
    inner = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
    tail = erfc(np.abs(inner) / (math.sqrt(2) * max(width, 1e-100))) / 2
    return np.where(
        (inner[:-1] < 0) & (inner[1:] >= 0), 1 - tail[:-1] - tail[1:], np.abs(np.diff(tail))
    )


def source_line(points: Array, velocity: Array, width: float) -> tuple[Array, Array]:
    """Return samples of the source's line, fine wherever the gas is resonant, and their shares."""
    if width == 0:
        return np.zeros(1), np.ones(1)
    resolved = points[::_STRIDE]
    edges = np.concatenate([resolved + velocity[0], resolved + velocity[-1], velocity[::2]])
    edges = np.append(edges[np.abs(edges) < _REACH[-1] * width], _REACH * width)
    grain = min(np.diff(resolved).min(), width) / 8  # nearer edges would only cost time
    edges = np.unique(np.round(edges / grain)) * grain
    return (edges[1:] + edges[:-1]) / 2, gaussian_shares(edges, width)


@compiled(nogil=True, error_model="numpy")
def follow_beam(
    frequency: Array,
    shares: Array,
    points: Array,
    depths: Array,
    absorption: Array,
    velocity: Array,
    width: Array,
) -> tuple[Array, Array, Array, Array, Array]:
    """Return a Beam's fates and paths, given depths[half, point, (scattering, destruction)]."""
    halves, last = len(width), len(points) - 2
    centres = (points[:-1:SUBDIVISION] + points[SUBDIVISION::SUBDIVISION]) / 2
    scattered = np.zeros((halves, len(centres)))
    destroyed, absorbed, path = np.zeros(halves), np.zeros(halves), np.zeros(halves)
    escaped = np.zeros(len(shares))
    for ray in range(len(shares)):
        left, k = shares[ray], 0
        for half in range(halves):
            start, drift = frequency[ray] - velocity[half], velocity[half] - velocity[half + 1]
            done = 0.0
            while done < 1 and left > 1e-30:
                k = _interval(points, start + done * drift, k)
                reached = _next_stop(points, k, start, drift, done)
                here = start + (done + reached) / 2 * drift
                k = _interval(points, here, k)
                u = (here - points[k]) / (points[k + 1] - points[k])
                part = reached - done
                wing = 1.0
                if u < 0 or u > 1:  # beyond the bins
                    u = 0.0 if u < 0 else 1.0
                    wing = (points[last + 1 if u else 0] / here) ** 2
                scattering = wing * ((1 - u) * depths[half, k, 0] + u * depths[half, k + 1, 0])
                destroying = wing * ((1 - u) * depths[half, k, 1] + u * depths[half, k + 1, 1])
                depth = part * (scattering + destroying + absorption[half]) + 1e-300
                lost = -left * math.expm1(-depth)
                exposure = part * lost / depth
                destroyed[half] += exposure * destroying
                absorbed[half] += exposure * absorption[half]
                path[half] += exposure * width[half]
                j = k // SUBDIVISION
                j = min(max(j - (here < centres[j]), 0), len(centres) - 2)
                upper = min(max((here - centres[j]) / (centres[j + 1] - centres[j]), 0.0), 1.0)
                scattered[half, j] += exposure * scattering * (1 - upper)
                scattered[half, j + 1] += exposure * scattering * upper
                left, done = left - lost, reached
            if left <= 1e-30:
                left = 0.0
                break
        escaped[ray] = left
    return scattered, destroyed, absorbed, path, escaped


@compiled(inline="always")
def _interval(points: Array, value: float, k: int) -> int:
    """The interval that holds the value, or the nearest, searching from interval k."""
    while k < len(points) - 2 and value >= points[k + 1]:
        k += 1
    while k > 0 and value < points[k]:
        k -= 1
    return k


@compiled(inline="always", error_model="numpy")
def _next_stop(points: Array, k: int, start: float, drift: float, done: float) -> float:
    """The share of a half after which the frequency reaches the next of every _STRIDE points."""
    if drift == 0:
        return 1.0
    stride = _STRIDE if drift > 0 else -_STRIDE
    stop = k // _STRIDE * _STRIDE + max(stride, 0)
    while 0 <= stop < len(points):
        reached = (points[stop] - start) / drift
        if reached > done + 1e-12:
            return min(reached, 1.0)
        stop += stride
    return 1.0

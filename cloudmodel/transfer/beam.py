"""The light of a central source, followed without approximation until its first interaction."""

import math
from typing import NamedTuple

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.zones import Zones

SUBDIVISION = 8  # opacities are given at this many points per bin
_STRIDE = SUBDIVISION // 2  # and a step along the beam crosses at most this many
_REACH = np.linspace(-7, 7, 43)  # in σ


class Beam(NamedTuple):
    """What becomes of the unscattered photons, as shares of all."""

    scattered: Floats  # [half, bin]
    destroyed: Floats  # [half]
    absorbed: Floats  # [half]
    path: Floats  # [half]: the length that they travel
    frequency: Floats  # [sample of the source's line], in the frame of the centre
    emitted: Floats  # [sample]
    escaped: Floats  # [sample]


@kernel
def gaussian_shares(edges: Floats, width: float) -> Floats:
    """Return the share of a Gaussian line in each bin. The outermost take all beyond them."""
    shares, low, low_tail = np.empty(len(edges) - 1), -math.inf, 0.0
    for j in range(len(shares)):
        high = edges[j + 1] if j < len(shares) - 1 else math.inf
        # Each edge's nearer tail keeps the digits of the far bins.
        tail = math.erfc(abs(high) / (math.sqrt(2) * max(width, 1e-100))) / 2
        shares[j] = 1 - low_tail - tail if low < 0 <= high else abs(tail - low_tail)
        low, low_tail = high, tail
    return shares


def source_line(points: Floats, velocity: Floats, width: float) -> tuple[Floats, Floats]:
    """Return samples of the source's line, fine wherever the gas is resonant, and their shares."""
    if width == 0:
        return np.zeros(1), np.ones(1)
    resolved = points[::_STRIDE]
    edges = np.concatenate([resolved + velocity[0], resolved + velocity[-1], velocity[::2]])
    edges = np.concatenate([edges[np.abs(edges) < _REACH[-1] * width], _REACH * width])
    # Edges that are nearer together than this would only cost time.
    grain = min((resolved[1:] - resolved[:-1]).min(), width) / 8
    edges = np.unique(np.rint(edges / grain)) * grain
    return (edges[1:] + edges[:-1]) / 2, gaussian_shares(edges, width)


@kernel
def follow_beam(
    frequency: Floats,
    shares: Floats,
    points: Floats,
    depths: Floats,
    zones: Zones,
    open_fraction: float,
) -> Beam:
    """Follow each sample of the line, given depths[scattering or destruction, half, point]."""
    absorption, velocity, width = zones.absorption, zones.velocity, zones.width
    halves, last = len(width), len(points) - 2
    centres = np.empty((len(points) - 1) // SUBDIVISION)
    for j in range(len(centres)):
        centres[j] = (points[j * SUBDIVISION] + points[(j + 1) * SUBDIVISION]) / 2
    scattered = np.zeros((halves, len(centres)))
    destroyed, absorbed, path = np.zeros(halves), np.zeros(halves), np.zeros(halves)
    escaped = np.zeros(len(shares))
    for half in range(halves):  # the photons that meet a hole fly straight out
        path[half] = open_fraction * width[half]
    for ray in range(len(shares)):
        left, k = (1 - open_fraction) * shares[ray], 0
        for half in range(halves):
            start, drift = frequency[ray] - velocity[half, 0], velocity[half, 0] - velocity[half, 1]
            done = 0.0
            while done < 1 and left > 1e-30:
                k = _interval(points, start + done * drift, k)
                reached = _next_stop(points, k, start, drift, done)
                here = start + (done + reached) / 2 * drift
                k = _interval(points, here, k)
                u = (here - points[k]) / (points[k + 1] - points[k])
                part = reached - done
                wing = 1.0
                if u < 0 or u > 1:  # beyond the bins, the opacity falls as the Lorentzian does
                    u = 0.0 if u < 0 else 1.0
                    wing = (points[last + 1 if u else 0] / here) ** 2
                scattering = wing * ((1 - u) * depths[0, half, k] + u * depths[0, half, k + 1])
                destroying = wing * ((1 - u) * depths[1, half, k] + u * depths[1, half, k + 1])
                depth = part * (scattering + destroying + absorption[half]) + 1e-300
                lost = -left * math.expm1(-depth)
                exposure = part * lost / depth
                destroyed[half] += exposure * destroying
                absorbed[half] += exposure * absorption[half]
                path[half] += exposure * width[half]
                # Share the scattered photons between two bins, so as to keep their mean frequency.
                j = k // SUBDIVISION
                j = min(max(j - (here < centres[j]), 0), len(centres) - 2)
                upper = min(max((here - centres[j]) / (centres[j + 1] - centres[j]), 0.0), 1.0)
                scattered[half, j] += exposure * scattering * (1 - upper)
                scattered[half, j + 1] += exposure * scattering * upper
                left, done = left - lost, reached
            if left <= 1e-30:
                left = 0.0
                break
        escaped[ray] = left + open_fraction * shares[ray]
    return Beam(scattered, destroyed, absorbed, path, frequency, shares, escaped)


@compiled(inline="always")
def _interval(points: Floats, value: float, k: int) -> int:
    """The interval that holds the value, or the nearest, searching from interval k."""
    while k < len(points) - 2 and value >= points[k + 1]:
        k += 1
    while k > 0 and value < points[k]:
        k -= 1
    return k


@compiled(inline="always", error_model="numpy")
def _next_stop(points: Floats, k: int, start: float, drift: float, done: float) -> float:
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

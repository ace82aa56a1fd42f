"""The structure of a static, dusty HII region under radiation pressure (Draine 2011, ApJ 732, 100).

Let N₀ = 2ckT/αE, where α is the recombination coefficient and E an ionising photon's mean energy.
In units of l₀ = Q/(4πα N₀²) for the radius y, and N₀/l₀ for the density n, the region depends only
on its size, on γ = σ_dust N₀, and on β, the other starlight over the ionising luminosity:

    dn/dy = n² + γ n (β e^−τ + φ)/y²        dφ/dy = −n² y² − γ n φ        dτ/dy = γ n

φ is the share of the ionising photons that is left, and the region ends where it is 0.

Radiation can squeeze the gas into a very thin layer, so y is a poor variable to step in. We write
φ = (1 − w) e^−τ, where w runs from 0 at the centre to 1 at the edge of every region, and take equal
Runge–Kutta steps in ln w. The first equation integrates to a balance of momentum,

    n y² = 2 ∫ y n dy + (1 − φ) + β (1 − e^−τ)

A secant search finds the starting radius that gives the region its size. The steps do not adapt,
so the results are smooth functions of the inputs.
"""

import math

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.elementary import KERNEL_OPTIONS, inlined
from cloudmodel.numerics.threads import run_in_chunks

# What is integrated: y, 2 ∫ y n dy, (e^τ − 1)/γ, hydrogen's share of Q, and ∫ n y² dy.
State = tuple[float, float, float, float, float]

_STEPS, _STEPS_OF_A_PROFILE = 20, 400
_FIRST_W, _FIRST_W_OF_A_PROFILE = 1e-5, 1e-12
_TOLERANCE = 1e-6  # in ln y, before a last interpolation that about squares it
_MOST_SHOTS = 60
_REGIONS_AT_ONCE = 2000


@inlined
def _density_times_area(state: State, w: float, gamma: float, beta: float) -> float:
    """Return n y², from the balance of momentum."""
    return state[1] + (w + gamma * (1 + beta) * state[2]) / (1 + gamma * state[2])


@inlined
def _slopes(state: State, w: float, gamma: float, beta: float) -> State:
    """Return the derivatives by ln w."""
    y, exp_tau = state[0], 1 + gamma * state[2]
    inverse = 1 / (state[1] * exp_tau + w + gamma * (1 + beta) * state[2])  # e^−τ/(n y²)
    column = w * inverse  # n dy/d ln w
    ions = y * y * column
    return ions * inverse * exp_tau, 2 * y * column, column * exp_tau, w / exp_tau, ions


@inlined
def _moved(a: State, b: State, step: float) -> State:
    return (
        a[0] + step * b[0],
        a[1] + step * b[1],
        a[2] + step * b[2],
        a[3] + step * b[3],
        a[4] + step * b[4],
    )


@inlined
def _start(y: float, w: float, gamma: float, beta: float) -> State:
    """Return the state at a small w, as if the gas within were uniform."""
    pressure = 0.5 * w + math.sqrt(0.25 * w * w + 3 * w * (y + gamma * (1 + beta)))
    column = 3 * w / pressure
    return y, y * column, column, w, y * y * column / 3


@inlined
def _advance(state: State, w: float, half: float, step: float, gamma: float, beta: float) -> State:
    """Take one classical Runge–Kutta step in ln w. `half` is exp(step/2)."""
    first = _slopes(state, w, gamma, beta)
    second = _slopes(_moved(state, first, 0.5 * step), w * half, gamma, beta)
    third = _slopes(_moved(state, second, 0.5 * step), w * half, gamma, beta)
    fourth = _slopes(_moved(state, third, step), w * half * half, gamma, beta)
    return _moved(
        state, _moved(_moved(first, fourth, 1.0), _moved(second, third, 1.0), 2), step / 6
    )


@compiled(**KERNEL_OPTIONS)
def _shoot(size: float, gamma: float, beta: float, first_w: float, path: Floats) -> State:
    """Return the state at the edge, and fill `path[step]` with y and n. A failure gives NaN."""
    dust, steps = gamma * (1 + beta), len(path) - 1
    # The gas that matters lies at a smaller w in a tiny region, or in a very dusty one.
    first_w *= (size + dust) / ((1 + size + dust) * (1 + gamma))
    step = -math.log(first_w) / steps
    half, core = math.exp(0.5 * step), first_w ** (1 / 3)
    guess, slope, last_guess, last_miss = size, 1.0, 0.0, 0.0
    state = last = 0.0, 0.0, 0.0, 0.0, 0.0
    for shot in range(_MOST_SHOTS):
        # About where a region of the size `guess` starts: in uniform gas, or in the dust's cavity.
        reach = core * (guess + (3 * guess * guess) ** (1 / 3)) + 2 * dust / (steps * step)
        w, state = first_w, _start(1 / (1 / guess + 1 / reach), first_w, gamma, beta)
        for k in range(steps + 1):
            path[k, 0], path[k, 1] = state[0], _density_times_area(state, w, gamma, beta)
            if k < steps:
                state, w = _advance(state, w, half, step, gamma, beta), w * half * half
        miss = math.log(state[0] / size)
        if shot and (abs(miss) < _TOLERANCE or miss == last_miss):
            back = miss / (miss - last_miss) if miss != last_miss else 0.0
            return _moved(state, _moved(last, state, -1.0), back)
        if shot:
            slope = min(max((miss - last_miss) / math.log(guess / last_guess), 0.2), 10.0)
        last, last_guess, last_miss = state, guess, miss
        guess *= math.exp(-miss / slope)
    return math.nan, math.nan, math.nan, math.nan, math.nan


def solve_regions(size: Floats, gamma: Floats, beta: Floats) -> Floats:
    """Return a row for each region: n at the edge, hydrogen's share, τ, and the mean n × size."""
    results = np.empty((len(size), 4))

    def work(start: int, stop: int) -> None:
        _solve_regions(*(values[start:stop] for values in (size, gamma, beta, results)))

    run_in_chunks(work, len(size), _REGIONS_AT_ONCE)
    return results


@compiled(**KERNEL_OPTIONS)
def _solve_regions(size: Floats, gamma: Floats, beta: Floats, results: Floats) -> None:
    path = np.empty((_STEPS + 1, 2))
    for i in range(len(size)):
        edge = _shoot(size[i], gamma[i], beta[i], _FIRST_W, path)
        area = size[i] * size[i]
        results[i, 0] = _density_times_area(edge, 1.0, gamma[i], beta[i]) / area
        results[i, 1] = edge[3]
        results[i, 2] = math.log1p(gamma[i] * edge[2])
        results[i, 3] = 3 * edge[4] / area


def density_profile(size: float, gamma: float, beta: float, y: Floats) -> Floats:
    """Return one region's n at these radii."""
    path = np.empty((_STEPS_OF_A_PROFILE + 1, 2))
    _shoot(size, gamma, beta, _FIRST_W_OF_A_PROFILE, path)
    nodes, log_density = path[:, 0], np.log(path[:, 1] / path[:, 0] ** 2)
    with np.errstate(divide="ignore"):
        inverse = 1 / y
    # Near the centre only the dust's term counts, and n goes as exp[−γ(1 + β)/y].
    hollow = gamma * (1 + beta) * np.maximum(inverse - 1 / nodes[0], 0) if gamma else 0.0
    return np.exp(np.interp(-inverse, -1 / nodes, log_density) - hollow)

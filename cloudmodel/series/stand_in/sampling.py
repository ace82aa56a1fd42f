"""Random values of (source_size, P, x1, gamma1, epsilon1), to fit and to test the table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.series.stand_in.grid import DOMAIN, MARGIN


def random_points(count: int, seed: int, largest: Sequence[float] = DOMAIN) -> Floats:
    """Return five rows: log-uniform from 0.01 to `largest`, or 0 in 15% of cases, with both signs.

    Source sizes are uniform, log-uniform down to 1e-8, exactly 0 or exactly 1.
    """
    random = np.random.default_rng(seed)
    points = np.array([_log_uniform(random, 1e-2, high, count) for high in largest])
    points *= random.random(points.shape) > 0.15
    points[3] *= random.choice([-1, 1], count)
    sizes: list[Any] = [random.random(count), _log_uniform(random, 1e-8, 1, count), 0, 1]
    points[0] = np.choose(random.choice(4, count, p=[0.4, 0.35, 0.15, 0.1]), sizes)
    return points


def hard_points(count: int, seed: int) -> Floats:
    """Return five rows that crowd where the series changes fastest, out to the table's margin.

    A third are collapsing clouds whose recoil traps photons. In many, 𝒫 is near the first mode's D,
    the source is about as large as the distance that photons get, or a parameter is at its limit.
    """
    random = np.random.default_rng([seed, 1])
    largest = MARGIN * np.array(DOMAIN)
    size, P, x1, gamma1, epsilon1 = random_points(count, seed, list(largest))

    def some(share: float, values: Floats | float, others: Floats) -> Floats:
        return np.where(random.random(count) < share, values, others)

    trapped = random.random(count) < 1 / 3
    gamma1 = np.where(trapped, -_log_uniform(random, 1, largest[3], count), gamma1)
    gamma1 = some(0.04, np.sign(gamma1) * largest[3], gamma1)
    x1 = np.where(trapped, np.cbrt(np.abs(gamma1)) * _log_uniform(random, 0.7, 20, count), x1)
    x1 = some(0.04, largest[2], np.minimum(x1, largest[2]))
    epsilon1 = some(0.04, largest[4], some(0.4, epsilon1**0.3 / 30, epsilon1))
    flux = 1 + x1**3 + np.abs(gamma1) + epsilon1**0.75
    P = some(0.3, np.minimum(flux * _log_uniform(random, 1e-2, 1e3, count), largest[1]), P)
    P = some(0.04, largest[1], P)
    size = some(0.3, np.minimum(_log_uniform(random, 1e-9, 1e2, count) / (flux + P), 1), size)
    return np.array([size, P, x1, gamma1, epsilon1])


def _log_uniform(random: np.random.Generator, low: float, high: float, count: int) -> Floats:
    return np.exp(random.uniform(np.log(low), np.log(high), count))

"""Fit the networks to the solver's results, with the optimiser SOAP (Vyas et al. 2024).

That is Adam in the eigenvectors of each layer's gradient covariances.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from atomic.plumbing.quantities import Floats
from cloudmodel.table.features import EXPERTS, FLOOR, expert_weights, features
from cloudmodel.table.network import LAYER_INPUTS, ROWS, WIDTH, Networks, Singles, activation
from cloudmodel.table.points import Point

_BATCH, _RATE, _DECAY = 512, 1e-2, 2e-3
_MOMENTUM, _MEMORY, _STEPS_PER_BASIS = 0.95, 0.99, 40
_OUTLIER = 0.05  # an error beyond this counts linearly, not by its square
# The weight of the error in ln M_F, so that a force far below the FLOOR is roughly right too.
_LOGARITHM_WEIGHT = 1e-3
_PROBES = 60


def committee_member(solved: Floats, steps: int, seed: int) -> Networks:
    """Return all networks, fitted in a small part of the `steps` that the final ones get."""
    quick = steps // 20
    return networks_of([fitted_weights(solved, e, quick, seed) for e in range(EXPERTS)], solved)


def networks_of(weights: Sequence[Singles], solved: Floats) -> Networks:
    """Return the networks with these weights, which were fitted to these results."""
    return Networks(np.array(weights), solved[:, :_PROBES])


def disagreement(committee: Sequence[Networks], point: Point) -> Floats:
    """Return how far networks that were fitted from different seeds differ, as an error."""
    groups, gates, direct, scale, _ = features(point)
    outputs = np.minimum([networks.output(groups, gates) for networks in committee], 50)
    return np.ptp(np.log(direct + scale * np.exp(outputs) + FLOOR), axis=0)


@threadpool_limits.wrap(limits=1)  # threads only slow matrices this small
def fitted_weights(solved: Floats, expert: int, steps: int, seed: int = 0) -> Singles:
    """Return one network's weights, given the rows of ``sampling.solved_batch``."""
    *point, target = solved
    groups, gates, direct, scale, _ = features(Point(*point))
    own = expert_weights(gates)[expert] > 0
    inputs, wanted = np.log(groups).T[own], np.array([direct, scale, target], np.float32)[:, own]
    mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 0.3)
    inputs = np.column_stack([(inputs - mean) / spread, np.ones(len(inputs))]).astype(np.float32)

    random = np.random.default_rng([seed, expert])
    layers = [_Layer(random, *sizes) for sizes in pairwise([*LAYER_INPUTS, WIDTH, 1])]
    seen = [inputs, *np.ones((len(layers) - 1, _BATCH, WIDTH + 1), np.float32)]
    for step in range(steps):
        rows = random.integers(len(inputs), size=_BATCH)
        seen[0], slopes = inputs[rows], []
        for layer, (before, after) in zip(layers, pairwise(seen), strict=False):
            h = before @ layer.weights
            values = activation(h)
            after[:, :-1] = values - 1  # centred
            slopes.append(values / (values - h))
        output = (seen[-1] @ layers[-1].weights)[:, 0]
        gradient = _loss_gradient(output, wanted[:, rows], is_early=step < steps // 50)[:, None]
        rate = _RATE * min((step + 1) / 200, 1, 1.2 * (1 - step / steps))
        for k in reversed(range(len(layers))):
            change = seen[k].T @ gradient
            if k:
                gradient = (gradient @ layers[k].weights[:-1].T) * slopes[k - 1]
            layers[k].update(change, rate, step)
    return _folded([layer.weights.astype(float) for layer in layers], mean, spread)


def _loss_gradient(output: Any, wanted: Any, is_early: bool) -> Any:
    direct, scale, target = wanted
    part = scale * np.exp(np.clip(output, -60, 30))
    model = direct + part + FLOOR / 2
    error = np.log(model / (target + FLOOR / 2))
    gradient = error / np.sqrt(1 + (error / _OUTLIER) ** 2) * part / model
    size = np.abs(target) + 1e-12
    rest = np.maximum(target - direct, 1e-3 * size)
    # Early on the logarithm leads, as the error above has no slope where `part` is far too small.
    weight = 0.03 if is_early else _LOGARITHM_WEIGHT * (rest / size) ** 2
    return gradient + weight * np.clip(output - np.log(rest / scale), -1, 1)


def _folded(matrices: list[Floats], mean: Floats, spread: Floats) -> Singles:
    """Take the centring of each layer's inputs into its weights, and lay them out as rows."""
    matrices[0][:-1] /= spread[:, None]
    for matrix, centre in zip(matrices, [mean, *[np.ones(WIDTH)] * len(LAYER_INPUTS)], strict=True):
        matrix[-1] -= centre @ matrix[:-1]
    weights = np.zeros((ROWS, WIDTH), np.float32)
    weights[:-2] = np.concatenate(matrices[:-1])
    weights[-2], weights[-1, 0] = matrices[-1][:-1, 0], matrices[-1][-1, 0]
    return weights


class _Layer:
    """A layer's weights, with its biases in the last row, and the optimiser's memory of it."""

    def __init__(self, random: np.random.Generator, inputs: int, outputs: int) -> None:
        shape = inputs + 1, outputs
        self.weights: Any = random.normal(0, 0.5 / np.sqrt(inputs), shape).astype(np.float32)
        self._momentum, self._variance = np.zeros((2, *shape), np.float32)
        self._covariances = [np.zeros((n, n), np.float32) for n in shape]
        self._bases: list[Any] = []

    def update(self, gradient: Any, rate: float, step: int) -> None:
        for covariance, side in zip(self._covariances, (gradient, gradient.T), strict=True):
            covariance += (1 - _MEMORY) * (side @ side.T - covariance)
        if step % _STEPS_PER_BASIS == 0:
            vectors = (np.linalg.eigh(c.astype(float))[1] for c in self._covariances)
            self._bases = [basis.astype(np.float32) for basis in vectors]
        left, right = self._bases
        self._momentum += (1 - _MOMENTUM) * (gradient - self._momentum)
        squares = (left.T @ gradient @ right) ** 2
        self._variance += max(1 - _MEMORY, 1 / (step + 1)) * (squares - self._variance)
        direction = (left.T @ self._momentum @ right) / (np.sqrt(self._variance) + 1e-9)
        self.weights -= rate * (left @ direction @ right.T + _DECAY * self.weights)

"""Fit the networks to the solver's results, with the optimiser SOAP (Vyas et al. 2024).

That is Adam in the eigenvectors of each layer's gradient covariances.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.table.features import FLOOR, GROUPS, features
from cloudmodel.table.network import Singles, network_inputs
from cloudmodel.table.points import Point
from cloudmodel.table.regimes import LAYERS, Regime

_BATCH, _RATE = 512, 1e-2
_DECAY = 120.0  # of the weights, over a whole fit at a rate of 1
_MOMENTUM, _MEMORY, _STEPS_PER_BASIS = 0.95, 0.99, 40
_OUTLIER = 0.05  # an error beyond this counts linearly, not by its square
# The weight of the error in ln M_F, so that a force far below the FLOOR is roughly right too.
_LOGARITHM_WEIGHT = 1e-3


@threadpool_limits.wrap(limits=1)  # threads only slow matrices this small
def fitted_weights(regime: Regime, solved: Floats, steps: int, seed: int) -> Singles:
    """Return one network's matrix, given the rows of ``sampling.solved_batch``."""
    inputs, wanted = _own_examples(regime, solved)
    mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 0.3)
    scaled = np.ones((len(inputs), GROUPS + 1), np.float32)
    scaled[:, :-1] = (inputs - mean) / spread

    random = np.random.default_rng(seed)
    layers = [_Layer(random, *sizes) for sizes in pairwise([*regime.layer_inputs, regime.width, 1])]
    seen = [scaled, *np.ones((LAYERS, _BATCH, regime.width + 1), np.float32)]
    for step in range(steps):
        rows = random.integers(len(scaled), size=_BATCH)
        seen[0], slopes = scaled.take(rows, axis=0), []
        for layer, (before, after) in zip(layers, pairwise(seen), strict=False):
            slopes.append(before @ layer.weights)
            _activate(slopes[-1], after)
        output = (seen[-1] @ layers[-1].weights)[:, 0]
        is_early = step < steps // 50
        gradient = _gradient(output, wanted.take(rows, axis=0).T, is_early)[:, None]
        rate = _RATE * min((step + 1) / 200, 1, 1.2 * (1 - step / steps))
        for k in reversed(range(len(layers))):
            change = seen[k].T @ gradient
            if k:
                gradient = np.dot(gradient, layers[k].weights[:-1].T)
                gradient *= slopes[k - 1]
            layers[k].update(change, rate, _DECAY / max(steps, 10_000), step)
    return _folded(regime, [layer.weights.astype(float) for layer in layers], mean, spread)


def _own_examples(regime: Regime, solved: Floats) -> tuple[Floats, Singles]:
    """The inputs of those in the regime, and their `direct`, `scale` and M_F."""
    seen = features(Point(*solved[:-1]))
    # Where the scale is 0, as for a shell that is all holes, the network has no say.
    own = (regime.share(seen.gates) > 0) & (seen.scale > 0)
    wanted = np.column_stack([seen.direct, seen.scale, solved[-1]]).astype(np.float32)
    return network_inputs(seen.groups, own.shape)[own], wanted[own]


@compiled(error_model="numpy", fastmath=True)
def _activate(sums: Singles, values: Singles) -> None:
    """Fill `values` with the ramp of ``network.evaluated`` less 1, and `sums` with its slope."""
    one = np.float32(1)
    for i in range(sums.shape[0]):
        for j in range(sums.shape[1]):
            h = sums[i, j]
            root = math.sqrt(h * h + one)
            values[i, j], sums[i, j] = h + root - one, (h + root) / root


def _gradient(output: Any, wanted: Any, is_early: bool) -> Any:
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


def _folded(regime: Regime, matrices: list[Floats], mean: Floats, spread: Floats) -> Singles:
    """Take the centring of each layer's inputs into its weights, and lay them out as rows."""
    matrices[0][:-1] /= spread[:, None]
    centres = [mean, *[np.ones(regime.width)] * LAYERS]
    for matrix, centre in zip(matrices, centres, strict=True):
        matrix[-1] -= centre @ matrix[:-1]
    weights = np.zeros((regime.rows, regime.width), np.float32)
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

    def update(self, gradient: Any, rate: float, decay: float, step: int) -> None:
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
        self.weights -= rate * (left @ direction @ right.T + decay * self.weights)

"""Fit one network to the solver's results, with the optimiser SOAP (Vyas et al. 2024).

That is Adam in the eigenvectors of each layer's gradient covariances. For networks this small it
gets as far as Levenberg-Marquardt, in a small part of the time.
"""

from itertools import pairwise

import numpy as np

_BATCH, _RATE, _MOMENTUM, _MEMORY, _STEPS_PER_BASIS = 512, 6e-3, 0.95, 0.99, 40
FLOOR = 0.05
HUBER = 0.03
DECAY = 1e-3
LOGW = 0.03


def act(h):
    root = np.sqrt(h * h + 1)
    return h + root, root


def fitted(inputs, direct, scale, target, steps, seed, widths=(32, 32, 32)):
    random = np.random.default_rng(seed)
    mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 0.3)
    x = np.column_stack([(inputs - mean) / spread, np.ones(len(inputs))]).astype(np.float32)
    direct, scale, target = (v.astype(np.float32) for v in (direct, scale, target))
    sizes = [inputs.shape[1], *widths, 1]
    layers = [_Layer(random, *pair) for pair in pairwise(sizes)]
    wanted = np.log(np.maximum(target - direct, 1e-3 * target + 1e-12) / scale)
    for step in range(steps):
        rows = random.integers(len(x), size=_BATCH)
        seen, slopes = [x[rows]], []
        for layer in layers[:-1]:
            h = seen[-1] @ layer.weights
            value, root = act(h)
            slopes.append(value / root)
            out = np.ones((_BATCH, h.shape[1] + 1), np.float32)
            out[:, :-1] = value - 1
            seen.append(out)
        output = (seen[-1] @ layers[-1].weights)[:, 0]
        part = scale[rows] * np.exp(np.clip(output, -60, 30))
        model = direct[rows] + part + FLOOR
        error = np.log(model / (target[rows] + FLOOR))
        huber = HUBER
        gradient = error / np.sqrt(1 + (error / huber) ** 2) * part / model
        miss = output - wanted[rows]
        share = scale[rows] * np.exp(wanted[rows]) / np.maximum(target[rows], 1e-30)
        gradient += (LOGW * share) ** 2 * np.clip(miss, -1, 1) + (step < steps // 50) * np.clip(
            miss, -1, 1
        ) * 0.03
        gradient = (gradient[:, None] / _BATCH).astype(np.float32)
        rate = _RATE * min((step + 1) / 200, 1, 1.2 * (1 - step / steps))
        for k in reversed(range(len(layers))):
            change = seen[k].T @ gradient
            if k:
                gradient = (gradient @ layers[k].weights[:-1].T) * slopes[k - 1]
            layers[k].update(change, rate, step)

    def predict(inputs):
        y = (inputs - mean) / spread
        for l in layers[:-1]:
            y = act(y @ l.weights[:-1] + l.weights[-1])[0] - 1
        return (y @ layers[-1].weights[:-1] + layers[-1].weights[-1])[:, 0]

    return predict


class _Layer:
    def __init__(self, random, inputs, outputs):
        self.weights = (random.normal(size=(inputs + 1, outputs)) * 0.5 / np.sqrt(inputs)).astype(
            np.float32
        )
        self.momentum, self.variance = np.zeros((2, *self.weights.shape), np.float32)
        self.covariances = [np.zeros((n, n), np.float32) for n in self.weights.shape]
        self.bases = [np.eye(n, dtype=np.float32) for n in self.weights.shape]

    def update(self, gradient, rate, step):
        for covariance, side in zip(self.covariances, (gradient, gradient.T)):
            covariance += (1 - _MEMORY) * (side @ side.T - covariance)
        if step % _STEPS_PER_BASIS == 0:
            self.bases = [
                np.linalg.eigh(c.astype(float))[1].astype(np.float32) for c in self.covariances
            ]
        left, right = self.bases
        self.momentum += (1 - _MOMENTUM) * (gradient - self.momentum)
        self.variance += max(1 - _MEMORY, 1 / (step + 1)) * (
            (left.T @ gradient @ right) ** 2 - self.variance
        )
        direction = (left.T @ self.momentum @ right) / (np.sqrt(self.variance) + 1e-12)
        self.weights -= rate * (left @ direction @ right.T + DECAY * self.weights)

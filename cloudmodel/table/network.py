"""The eight small networks of the table, and their file."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from cloudmodel.table.features import EXPERTS, GROUPS, expert_weights

Singles = NDArray[np.float32]

# Raise this when a change to the features makes older files meaningless.
FORMAT_VERSION = 1
WIDTH, HIDDEN_LAYERS = 64, 3
# A network is a matrix with WIDTH columns. Each hidden layer has a row for each of its inputs, and
# then one of biases. The last two rows are the output's weights, and its bias in the first column.
LAYER_INPUTS = (GROUPS, *[WIDTH] * (HIDDEN_LAYERS - 1))
ROWS = sum(LAYER_INPUTS) + HIDDEN_LAYERS + 2


@dataclass(frozen=True, eq=False)
class Networks:
    """The weights, and the first results that they were fitted to, which tell if they are stale."""

    weights: Singles  # by network, row and column
    probes: Floats  # as from sampling.solved_batch

    def output(self, groups: tuple[Floats, ...], gates: tuple[Floats, ...]) -> Floats:
        """Return the networks' blended output."""
        values = np.array(np.broadcast_arrays(*groups, *gates))
        rows = values.reshape(len(values), -1)
        inputs, shares = np.log(rows[:GROUPS].T), expert_weights(tuple(rows[GROUPS:]))
        total = np.zeros(len(inputs))
        for expert in np.flatnonzero((shares > 0).any(axis=1)):
            served = np.flatnonzero(shares[expert] > 0)
            total[served] += shares[expert, served] * evaluated(
                self.weights[expert], inputs[served]
            )
        return total.reshape(values.shape[1:])


def activation(h: Floats) -> Floats:
    """Return a smooth ramp that needs no exponential."""
    return h + np.sqrt(h * h + 1)


def evaluated(weights: Singles, values: Floats) -> Floats:
    """Return one network's output for each row of inputs."""
    row = 0
    for count in LAYER_INPUTS:
        values = activation(values @ weights[row : row + count] + weights[row + count])
        row += count + 1
    return values @ weights[row] + weights[row + 1, 0]


def write_networks(networks: Networks, file: Path | IO[bytes]) -> None:
    """Write the networks, with their format version."""
    np.savez_compressed(file, format_version=FORMAT_VERSION, **asdict(networks))


def read_networks(path: Path) -> Networks:
    """Read the networks, and refuse those that were built for other features."""
    with np.load(path) as file:
        version, networks = int(file["format_version"]), Networks(file["weights"], file["probes"])
    if version != FORMAT_VERSION or networks.weights.shape != (EXPERTS, ROWS, WIDTH):
        raise InputError(
            f"{path} (format {version}) does not fit this version's format {FORMAT_VERSION}: "
            "rebuild it with `lyafeedback run multiplier_table`"
        )
    return networks


@cache
def shipped_networks() -> Networks:
    """Return the networks that come with the package."""
    return read_networks(resource("data/multiplier_networks.npz"))

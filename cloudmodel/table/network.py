"""The table's small networks in NumPy, and their file."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from cloudmodel.table.features import Features, Gates
from cloudmodel.table.regimes import REGIMES, Regime

Singles = NDArray[np.float32]

# Raise this when a change to the features makes older files meaningless.
FORMAT_VERSION = 3


Networks = Sequence[Singles]  # the matrix of each of the REGIMES


def blended_output(networks: Networks, seen: Features) -> Floats:
    """Return the networks' output, given the clouds' features."""
    shape = np.broadcast_shapes(*map(np.shape, (*seen.groups, *seen.gates)))
    inputs = network_inputs(seen.groups, shape)
    gates = Gates(*(np.broadcast_to(gate, shape).ravel() for gate in seen.gates))
    total = np.zeros(len(inputs))
    for regime, weights in zip(REGIMES, networks, strict=True):
        share = regime.share(gates)
        if (served := np.flatnonzero(share > 0)).size:
            total[served] += share[served] * evaluated(regime, weights, inputs[served])
    return total.reshape(shape)


def network_inputs(groups: Sequence[Floats], shape: tuple[int, ...]) -> Floats:
    """Return a row of the groups' logarithms for each cloud."""
    table = np.empty((*shape, len(groups)))
    for k, group in enumerate(groups):
        table[..., k] = group
    return np.log(table.reshape(-1, len(groups)))


def evaluated(regime: Regime, weights: Singles, values: Floats) -> Floats:
    """Return one network's output for each row of inputs."""
    row = 0
    for count in regime.layer_inputs:
        h = values @ weights[row : row + count] + weights[row + count]
        values = h + np.sqrt(h * h + 1)  # a smooth ramp that needs no exponential
        row += count + 1
    return values @ weights[row] + weights[row + 1, 0]


def write_networks(path: Path, networks: Networks, **record: Any) -> None:
    """Write the networks, with a record of how they were made."""
    np.savez_compressed(path, *networks, **record, format_version=FORMAT_VERSION)


def read_networks(path: Path) -> Networks:
    """Read the networks, and refuse those that were built for other features or regimes."""
    with np.load(path) as file:
        version = int(file["format_version"])
        weights = [file[name] for name in file.files if name.startswith("arr_")]
    shapes = [(regime.rows, regime.width) for regime in REGIMES]
    if version != FORMAT_VERSION or [matrix.shape for matrix in weights] != shapes:
        raise InputError(
            f"{path} (format {version}) does not fit this version's format {FORMAT_VERSION}: "
            "rebuild it with `lyafeedback run multiplier_table`"
        )
    return weights


def shipped_file() -> Path:
    """Return the file of the networks that come with the package."""
    return resource("data/multiplier_networks.npz")


@cache
def shipped_networks() -> Networks:
    """Return the networks that come with the package."""
    return read_networks(shipped_file())

"""The table's small networks in NumPy, and their file."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from cloudmodel.table.features import GROUPS, Features, Gates
from cloudmodel.table.line_features import LINE_GROUPS, line_inputs
from cloudmodel.table.points import Point
from cloudmodel.table.regimes import REGIMES, Regime

Singles = NDArray[np.float32]

# Raise this when a change to the features makes older files meaningless.
FORMAT_VERSION = 2


Networks = Sequence[Singles]  # the matrix of each of the REGIMES


def blended_output(networks: Networks, point: Point, seen: Features) -> Floats:
    """Return the networks' output, given a cloud and its features."""
    shape, inputs = np.broadcast_shapes(*map(np.shape, point)), network_inputs(point, seen)
    gates = Gates(*(np.broadcast_to(gate, shape).ravel() for gate in seen.gates))
    total = np.zeros(len(inputs))
    for regime, weights in zip(REGIMES, networks, strict=True):
        share = regime.share(gates)
        if (served := np.flatnonzero(share > 0)).size:
            own = inputs[served, : regime.inputs]
            total[served] += share[served] * evaluated(regime, weights, own)
    return total.reshape(shape)


def network_inputs(point: Point, seen: Features) -> Floats:
    """Return a row of logarithms for each cloud. Those of the H₂ lines are 0 where it has none."""
    shape = np.broadcast_shapes(*map(np.shape, point))
    groups = np.ones((*shape, GROUPS + LINE_GROUPS))
    for k, group in enumerate(seen.groups):
        groups[..., k] = group
    if (lined := np.broadcast_to(seen.gates.with_lines > 0, shape)).any():
        own = Point(*(np.broadcast_to(field, shape)[lined] for field in point))
        groups[lined, GROUPS:] = np.transpose(line_inputs(own))
    return np.log(groups.reshape(-1, groups.shape[-1]))


def evaluated(regime: Regime, weights: Singles, values: Floats) -> Floats:
    """Return one network's output for each row of inputs."""
    row = 0
    for count in regime.layer_inputs:
        h = values @ weights[row : row + count] + weights[row + count]
        values = h + np.sqrt(h * h + 1)  # a smooth ramp that needs no exponential
        row += count + 1
    return values @ weights[row] + weights[row + 1, 0]


def write_networks(path: Path, networks: Networks, probes: Floats) -> None:
    """Write the networks, with the `probes` that tell if they are stale."""
    np.savez_compressed(path, *networks, probes=probes, format_version=FORMAT_VERSION)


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

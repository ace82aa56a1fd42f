"""The direct solution of the moment equations, outward and back. ``moments`` explains them.

Matrices are stored as [from, to], which is how LAPACK lays out [to, from].
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from cloudmodel.transfer.linear import solve_in_place

Array = NDArray[np.float64]


class Nodes(NamedTuple):
    """F_out − F_in + (loss − scattering + ∂/∂y drift) J = source. Rows are nodes."""

    scatterers: Array  # by temperature
    rates: Array  # a matrix for each temperature
    drift: Array  # at each edge of the bins, towards the blue
    loss: Array
    source: Array
    cavity: Array  # the matrix that gives −F from J at the first node
    surface: Array  # F/J at the last node


class Segments(NamedTuple):
    """(depth − scattering + ∂/∂y drift) F = inner J_in − outer J_out + source, by segment."""

    scatterers: Array
    rates: Array
    drift: Array
    depth: Array
    source: Array
    inner: Array
    outer: Array


@compiled(nogil=True, error_model="numpy", fastmath={"contract"})
def sweep(nodes: Nodes, segments: Segments, stencils: Array, core: int) -> tuple[Array, Array]:
    """Return J at the nodes and F on the segments. Bin `core` is at line centre.

    What lies within a segment's middle is summed up as F = y − Y J, with J at the node after it.
    """
    count, bins = segments.depth.shape
    # Each entry has the rows of Y, and then y.
    within = np.empty((count + 1, bins + 1, bins))
    system, resistance = np.empty((bins, bins)), np.empty((bins, bins))
    for i in range(count + 1):
        block = within[i]
        if i == 0:
            block[:bins], block[bins] = nodes.cavity, 0.0
        else:
            _copy(within[i - 1], block)
        _add_node(block, nodes, i, stencils, core)
        if i == count:
            _copy(block[:bins], system)
            for j in range(bins):
                system[j, j] += nodes.surface[j] * (j != core)
                system[j, core] += nodes.surface[j]
            solve_in_place(system, block[bins:])
            break
        _fill_resistance(resistance, segments, i, stencils)
        system[:] = 0.0
        for j in range(bins):
            _scale(block[j], 1 / segments.inner[i, j])
            _accumulate(block[bins], segments.source[i, j], block[j])
            system[j, j] = system[j, core] = 1.0
        for k in range(bins):
            for j in range(bins):
                if resistance[k, j] != 0:
                    _accumulate(system[k], resistance[k, j], block[j])
        for j in range(bins):
            _scale(block[j], segments.outer[i, j])
        solve_in_place(system, block)

    intensity, flux = np.empty((count + 1, bins)), np.empty((count, bins))
    intensity[count] = within[count, bins]
    for i in range(count - 1, -1, -1):
        flux[i] = within[i, bins]
        for j in range(bins):
            _accumulate(flux[i], -intensity[i + 1, j], within[i, j])
            intensity[i, j] = segments.outer[i, j] * intensity[i + 1, j] - segments.source[i, j]
        _fill_resistance(resistance, segments, i, stencils)
        for j in range(bins):
            _accumulate(intensity[i], flux[i, j], resistance[j])
        for j in range(bins):
            intensity[i, j] /= segments.inner[i, j]
    return intensity, flux


@compiled(error_model="numpy", fastmath={"contract", "reassoc"})
def _add_node(block: Array, nodes: Nodes, i: int, stencils: Array, core: int) -> None:
    """Add a node's terms, with the sum of all bins' equations in place of that at line centre.

    Scattering drops out of the sum. Otherwise its rounding, 1e14 times over, would destroy photons.
    """
    bins = block.shape[1]
    totals = np.empty(bins + 1)
    for j in range(bins):
        block[j, j] += nodes.loss[i, j]
        block[bins, j] += nodes.source[i, j]
    for j in range(bins + 1):
        total = 0.0
        for k in range(bins):
            total += block[j, k]
        totals[j] = total
    for t in range(len(nodes.rates)):
        if nodes.scatterers[i, t] > 0:
            for j in range(bins):
                _accumulate(block[j], -nodes.scatterers[i, t], nodes.rates[t, j])
    _add_drift(block, nodes.drift[i], stencils)
    for j in range(bins + 1):
        block[j, core] = totals[j]


@compiled(error_model="numpy", fastmath={"contract"})
def _fill_resistance(matrix: Array, segments: Segments, i: int, stencils: Array) -> None:
    matrix[:] = 0.0
    for t in range(len(segments.rates)):
        if segments.scatterers[i, t] > 0:
            for j in range(len(matrix)):
                if segments.rates[t, j, j] != 0:
                    _accumulate(matrix[j], -segments.scatterers[i, t], segments.rates[t, j])
    for j in range(len(matrix)):
        matrix[j, j] += segments.depth[i, j]
    _add_drift(matrix, segments.drift[i], stencils)


@compiled(error_model="numpy")
def _add_drift(matrix: Array, drift: Array, stencils: Array) -> None:
    """Add what drifts through each inner edge, at the density of the bin that it leaves."""
    bins = matrix.shape[1]
    for edge in range(1, bins):
        side = 1 if drift[edge] > 0 else 0
        donor = edge - side
        for k in range(max(1 - donor, 0), min(bins + 1 - donor, 3)):
            rate = drift[edge] * stencils[side, donor, k]
            matrix[donor - 1 + k, edge - 1] += rate
            matrix[donor - 1 + k, edge] -= rate


@compiled(inline="always", fastmath={"contract"})
def _accumulate(total: Array, factor: float, values: Array) -> None:
    for j in range(len(total)):
        total[j] += factor * values[j]


@compiled(inline="always")
def _scale(values: Array, factor: float) -> None:
    for j in range(len(values)):
        values[j] *= factor


@compiled(inline="always")
def _copy(source: Array, target: Array) -> None:
    for j in range(source.shape[0]):
        for k in range(source.shape[1]):
            target[j, k] = source[j, k]

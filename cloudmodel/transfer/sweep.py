"""The direct solution of the moment equations: block elimination outward, and substitution back.

``moments`` explains the equations, which are block-tridiagonal in radius. Eliminating all nodes
inside a segment leaves its flux as F = y − Y J, where J belongs to the next node outward. The
matrix Y depends only on the gas, and the vector y on the sources too.
Matrices are stored as [from bin, to bin], which is how LAPACK lays out [to, from].
"""

from typing import NamedTuple

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.linear import accumulate, factorise, solve_many, solve_one
from cloudmodel.transfer.mesh import Indices
from cloudmodel.transfer.remap import add_drift, add_drifted


class Nodes(NamedTuple):
    """F_out − F_in + (loss − scattering + ∂/∂y drift) J = source."""

    scatterers: Floats  # [node, temperature]
    rates: Floats  # [temperature, bin, bin]
    drift: Floats  # [node, edge], towards the blue
    loss: Floats  # [node, bin]
    cavity: Floats  # [bin, bin]: gives −F from J at the first node
    surface: Floats  # [bin]: F/J at the last node


class Segments(NamedTuple):
    """(depth − scattering + ∂/∂y drift) F = inner J_in − outer J_out + source."""

    scatterers: Floats  # [segment, temperature]
    rates: Floats  # [temperature, bin, bin]
    drift: Floats  # [segment, edge]
    depth: Floats  # [segment, bin], like the two below
    inner: Floats
    outer: Floats


class Eliminated(NamedTuple):
    """The equations, ready to be solved for any source."""

    segments: Segments
    stencils: Floats
    core: int  # the bin at line centre
    responses: Floats  # Y: [node, bin, bin]
    factors: Floats  # [node, bin, bin]
    orders: Indices  # [node, bin]


@kernel
def eliminate(nodes: Nodes, segments: Segments, stencils: Floats, core: int) -> Eliminated:
    """Find Y for each segment.

    The equation of the bin at line centre is replaced by the sum over all bins, from which
    scattering drops out. A photon scatters up to 1e14 times, so the rounding errors of the
    scattering terms would otherwise act as a loss.
    """
    count, bins = segments.depth.shape
    responses, factors = np.empty((count + 1, bins, bins)), np.zeros((count + 1, bins, bins))
    orders, resistance = np.empty((count + 1, bins), np.int64), np.empty((bins, bins))
    for i in range(count + 1):
        block, system = responses[i], factors[i]
        within = responses[i - 1] if i else nodes.cavity
        for j in range(bins):
            for k in range(bins):
                block[j, k] = within[j, k]
        _add_node(block, nodes, i, stencils, core)
        if i == count:
            for j in range(bins):
                system[j, j] = system[j, core] = nodes.surface[j]
                accumulate(system[j], 1.0, block[j])
            factorise(system, orders[i])
            break
        _fill_resistance(resistance, segments, i, stencils)
        for k in range(bins):
            system[k, k] = system[k, core] = 1.0
            for j in range(bins):
                if resistance[k, j] != 0:
                    accumulate(system[k], resistance[k, j] / segments.inner[i, j], block[j])
        for j in range(bins):
            ratio = segments.outer[i, j] / segments.inner[i, j]
            for k in range(bins):
                block[j, k] *= ratio
        factorise(system, orders[i])
        solve_many(system, orders[i], block)
    return Eliminated(segments, stencils, core, responses, factors, orders)


@kernel
def substitute(
    equations: Eliminated, source: Floats, total_source: Floats, flux_source: Floats
) -> tuple[Floats, Floats]:
    """Return J[node, bin] and F[segment, bin]. `total_source` is each node's sum over the bins."""
    segments, responses = equations.segments, equations.responses
    count, bins = segments.depth.shape
    intensity, flux = np.empty((count + 1, bins)), np.zeros((count, bins))
    for i in range(count + 1):
        right, total = source[i].copy(), total_source[i]
        for j in range(bins if i else 0):
            right[j], total = right[j] + flux[i - 1, j], total + flux[i - 1, j]
        right[equations.core] = total
        solution = solve_one(equations.factors[i], equations.orders[i], right)
        for j in range(bins):
            if i == count:
                intensity[i, j] = solution[j]
            else:
                flux[i, j] += solution[j]
                if flux_source[i, j] != 0:
                    accumulate(flux[i], flux_source[i, j] / segments.outer[i, j], responses[i, j])

    for i in range(count - 1, -1, -1):
        for j in range(bins):
            accumulate(flux[i], -intensity[i + 1, j], responses[i, j])
            intensity[i, j] = segments.outer[i, j] * intensity[i + 1, j] - flux_source[i, j]
        for j in range(bins):
            intensity[i, j] += segments.depth[i, j] * flux[i, j]
        for t in range(len(segments.rates)):
            for j in range(bins if segments.scatterers[i, t] > 0 else 0):
                if segments.rates[t, j, j] != 0:
                    scattered = segments.scatterers[i, t] * flux[i, j]
                    accumulate(intensity[i], -scattered, segments.rates[t, j])
        add_drifted(intensity[i], flux[i], segments.drift[i], equations.stencils)
        for j in range(bins):
            intensity[i, j] /= segments.inner[i, j]
    return intensity, flux


@compiled(error_model="numpy", fastmath={"contract", "reassoc"})
def _add_node(block: Floats, nodes: Nodes, i: int, stencils: Floats, core: int) -> None:
    bins = len(block)
    totals = np.empty(bins)
    for j in range(bins):
        block[j, j] += nodes.loss[i, j]
        total = 0.0
        for k in range(bins):
            total += block[j, k]
        totals[j] = total
    for t in range(len(nodes.rates)):
        for j in range(bins if nodes.scatterers[i, t] > 0 else 0):
            accumulate(block[j], -nodes.scatterers[i, t], nodes.rates[t, j])
    add_drift(block, nodes.drift[i], stencils)
    for j in range(bins):
        block[j, core] = totals[j]


@kernel
def _fill_resistance(matrix: Floats, segments: Segments, i: int, stencils: Floats) -> None:
    for j in range(len(matrix)):
        for k in range(len(matrix)):
            matrix[j, k] = 0.0
        matrix[j, j] = segments.depth[i, j]
    for t in range(len(segments.rates)):
        for j in range(len(matrix) if segments.scatterers[i, t] > 0 else 0):
            if segments.rates[t, j, j] != 0:
                accumulate(matrix[j], -segments.scatterers[i, t], segments.rates[t, j])
    add_drift(matrix, segments.drift[i], stencils)

"""Follow straight rays through a given radiation field, to learn how it depends on angle.

There is a ray tangent to each node's sphere, and more through the cavity. Only ratios of their
moments are used, so their frequencies may drift with a first-order scheme that stays positive.
"""

import math

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled

Array = NDArray[np.float64]


@compiled(nogil=True, error_model="numpy")
def ray_cosines(radius: Array, width: Array, through_cavity: Array) -> Array:
    """Return μ[ray, node], or −1 where a ray does not reach. At each node μ falls with the ray.

    `through_cavity` holds the falling μ, at the first node, of the rays that cross the cavity.
    """
    nodes, crossing = len(radius), len(through_cavity)
    cosines = np.full((crossing + nodes, nodes), -1.0)
    for ray in range(crossing + nodes):
        first = max(ray - crossing, 0)
        start = through_cavity[ray] if ray < crossing else 0.0
        cosines[ray, first], height = start, 0.0
        for node in range(first + 1, nodes):
            height += width[node - 1]
            square = height * (radius[node] + radius[first]) + (start * radius[first]) ** 2
            cosines[ray, node] = min(math.sqrt(square) / radius[node], 1.0) if square > 0 else start
    return cosines


def angle_weights(cosines: Array, power: int) -> Array:
    """Return w[ray, node], so that Σ w I is ∫ μ^power I dμ over 0 to 1, for a linear I."""
    high, low = np.maximum(cosines[:-1], 0), np.maximum(cosines[1:], 0)
    weights = np.zeros(cosines.shape)
    for point in (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)):
        part = (high - low) * (low + point * (high - low)) ** power / 2
        weights[:-1] += point * part
        weights[1:] += (1 - point) * part
    return weights


@compiled(nogil=True, error_model="numpy", fastmath={"contract"})
def trace(
    cosines: Array,
    weights: Array,
    radius: Array,
    velocity: Array,
    edges: Array,
    depth: Array,
    sources: Array,
) -> tuple[Array, Array, Array]:
    """Return the moments [power, node, bin], and each ray's I into the cavity and out of the cloud.

    `depth` is each segment's radial optical depth, and sources[end, segment, bin] is what it would
    add to a radial ray if it were transparent, and like its inner or outer end throughout.
    """
    rays, nodes = cosines.shape
    bins = len(edges) - 1
    moments = np.zeros((len(weights), nodes, bins))
    inward, outward = np.zeros((rays, bins)), np.zeros((rays, bins))
    per_shift = 1 / (edges[1:] - edges[:-1])
    # A ray's intensity at each node, on its way in and on its way out.
    intensity, scratch = np.zeros((2, nodes, bins)), np.empty((3, bins))
    for ray in range(rays):
        mu, first = cosines[ray], max(ray - (rays - nodes), 0)
        for way in range(2):
            along = intensity[way]
            if way == 1:
                _shift(intensity[0, first], edges, -2 * mu[first] * velocity[first], along[first])
            for step in range(nodes - 1 - first):
                i = first + step if way else nodes - 2 - step
                height = mu[i] * radius[i] + mu[i + 1] * radius[i + 1]
                slant = (radius[i] + radius[i + 1]) / height if height > 0 else 0.0
                drift = velocity[i] * mu[i] - velocity[i + 1] * mu[i + 1]
                ends = along[i + 1 - way], along[i + way], sources[1 - way, i], sources[way, i]
                _cross(*ends, slant, depth[i], drift, per_shift, scratch)
        for power in range(len(weights)):
            sign = -1.0 if power % 2 else 1.0
            for i in range(first, nodes):
                weight = weights[power, ray, i] / 2
                for j in range(bins):
                    moments[power, i, j] += weight * (
                        intensity[1, i, j] + sign * intensity[0, i, j]
                    )
        inward[ray], outward[ray] = intensity[0, first], intensity[1, -1]
    return moments, inward, outward


@compiled(error_model="numpy", fastmath={"contract"}, forceinline=True, _nrt=False)
def _cross(
    entering: Array,
    leaving: Array,
    here: Array,
    there: Array,
    slant: float,
    depth: Array,
    drift: float,
    per_shift: Array,
    scratch: Array,
) -> None:
    """Carry a ray across a segment: right to second order in its depth, and when it is thick."""
    bins = len(entering)
    leak, base, gain = scratch[0], scratch[1], scratch[2]
    for j in range(bins):
        leak[j] = abs(drift) * per_shift[j]
    leak[bins - 1 if drift > 0 else 0] = 0.0
    for j in range(bins):
        t = slant * depth[j] + leak[j]
        base[j] = 1 / (2 + t * (2 + t))
        gain[j] = (1 + t) * base[j]
    for j in range(bins):
        leaving[j] = base[j] * (2 * entering[j] + slant * here[j]) + gain[j] * slant * there[j]
    if drift != 0:
        donor, step = (0, 1) if drift > 0 else (bins - 1, -1)
        carried = leaving[donor]
        for _ in range(bins - 1):
            i, k = np.uint64(donor), np.uint64(donor + step)  # unsigned, they need no check
            carried = (leaving[k] + base[k] * leak[i] * entering[i]) + gain[k] * leak[i] * carried
            leaving[k] = carried
            donor += step


@compiled(error_model="numpy")
def _shift(photons: Array, edges: Array, shift: float, moved: Array) -> None:
    """Shift all photons in frequency, taking their density as constant in each bin."""
    bins, to = len(photons), 0
    moved[:] = 0.0
    for j in range(bins):
        low, width, done = edges[j] + shift, edges[j + 1] - edges[j], 0.0
        while done < 1:
            reached = 1.0 if to == bins - 1 else min((edges[to + 1] - low) / width, 1.0)
            if reached > done:
                moved[to] += (reached - done) * photons[j]
                done = reached
            to += done < 1

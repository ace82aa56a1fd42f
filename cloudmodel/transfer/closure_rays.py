"""A quick pass of rays through a given radiation field, to learn how it depends on angle.

There is a ray tangent to each node's sphere, and more through the cavity. They work in the frame of
the gas, on the bins of the moment equations. Only ratios of their moments are used, so their
frequencies may drift by a first-order scheme, which stays positive.
"""

import math

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.linear import accumulate
from cloudmodel.transfer.zones import Zones


@kernel
def ray_cosines(radius: Floats, width: Floats, crossing: int) -> Floats:
    """Return μ[ray, node], or −1 where a ray does not reach. At each node μ falls with the ray.

    The first `crossing` rays cross the cavity. `radius` and `width` are those of the halves.
    """
    nodes = len(width) // 2 + 1
    cosines = np.full((crossing + nodes, nodes), -1.0)
    for ray in range(crossing + nodes):
        first = max(ray - crossing, 0)
        start = (1 - ray / crossing) ** 2 if ray < crossing else 0.0
        cosines[ray, first], height, inner = start, 0.0, radius[2 * first]
        for node in range(first + 1, nodes):
            height, r = height + width[2 * node - 2] + width[2 * node - 1], radius[2 * node]
            square = height * (r + inner) + (start * inner) ** 2
            cosines[ray, node] = min(math.sqrt(square) / r, 1.0) if square > 0 else start
    return cosines


@kernel
def _fill_angle_weights(weights: Floats, cosines: Floats, ray: int, node: int) -> None:
    """Find the w[power] for which Σ w I over the rays is ½ ∫ μ^power I dμ, for a linear I."""
    own = cosines[ray, node]
    for power in range(len(weights)):
        weights[power] = 0.0
    for neighbour in (ray - 1, ray + 1):
        if 0 <= neighbour < len(cosines):
            gap = max(cosines[neighbour, node], 0.0) - own
            for point in (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)):
                part = (1 - point) * abs(gap) / 4
                for power in range(len(weights)):
                    weights[power] += part
                    part *= own + point * gap


@kernel
def trace(
    cosines: Floats,
    zones: Zones,
    edges: Floats,
    depth: Floats,
    source_function: Floats,
    open_fraction: float,
) -> tuple[Floats, Floats, Floats]:
    """Follow each ray in and out, given depth[segment, bin] and source_function[node, bin].

    Return the moments [inward or outward, node, power of |μ|, bin], and the intensities [ray, bin]
    that enter the cavity and that fall on its wall.
    """
    rays, nodes = cosines.shape
    bins, radius = len(edges) - 1, zones.radius
    moments, weights = np.zeros((2, nodes, 4, bins)), np.empty(4)
    inward, at_wall = np.zeros((rays, bins)), np.zeros((rays, bins))
    per_shift, velocity = np.empty(bins), np.empty(nodes)
    for j in range(bins):
        per_shift[j] = 1 / (edges[j + 1] - edges[j])
    for i in range(nodes):
        velocity[i] = zones.velocity[2 * i - 1, 1] if i else zones.velocity[0, 0]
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
                height = mu[i] * radius[2 * i] + mu[i + 1] * radius[2 * i + 2]
                slant = (radius[2 * i] + radius[2 * i + 2]) / height if height > 0 else 0.0
                drift = velocity[i] * mu[i] - velocity[i + 1] * mu[i + 1]
                start, end = i + 1 - way, i + way
                ends = along[start], along[end], source_function[start], source_function[end]
                _cross(*ends, slant, depth[i], drift, per_shift, scratch)
                if way == 1 and i == zones.wall:
                    accumulate(at_wall[ray], 1.0, along[start])
                    accumulate(along[end], -open_fraction, along[start])
        for i in range(first, nodes):
            _fill_angle_weights(weights, cosines, ray, i)
            for way in range(2):
                for power in range(4):
                    accumulate(moments[way, i, power], weights[power], intensity[way, i])
        accumulate(inward[ray], 1.0, intensity[0, first])
    return moments, inward, at_wall


@compiled(error_model="numpy", fastmath={"contract"}, forceinline=True, _nrt=False)
def _cross(
    entering: Floats,
    leaving: Floats,
    here: Floats,
    there: Floats,
    slant: float,
    depth: Floats,
    drift: float,
    per_shift: Floats,
    scratch: Floats,
) -> None:
    """Carry a ray across a segment: right to second order in its depth, and when it is thick.

    `here` and `there` are the source function at the segment's two ends. The drift makes each bin
    leak into its neighbour, which acts on it as an optical depth.
    """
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
        emitted = slant * depth[j] * (base[j] * here[j] + gain[j] * there[j])
        leaving[j] = 2 * base[j] * entering[j] + emitted
    if drift != 0:
        donor, step = (0, 1) if drift > 0 else (bins - 1, -1)
        carried = leaving[donor]
        for _ in range(bins - 1):
            i, k = np.uint64(donor), np.uint64(donor + step)  # unsigned indices are faster
            carried = (leaving[k] + base[k] * leak[i] * entering[i]) + gain[k] * leak[i] * carried
            leaving[k] = carried
            donor += step


@kernel
def _shift(photons: Floats, edges: Floats, shift: float, moved: Floats) -> None:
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

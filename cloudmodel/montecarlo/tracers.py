"""The kernels behind one interface: for plain spheres, for any spherical medium, and for cubes."""

import hashlib
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo import layered, sphere
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.fates import ESCAPED
from cloudmodel.montecarlo.sampler import Staircase, staircase
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.streams import stream_key
from cloudmodel.montecarlo.tally import Layout, Tally, bin_width, exact_sums, tally_of
from cloudmodel.montecarlo.voigt import voigt_table
from cloudmodel.montecarlo.zones import radial_edges, zones_of
from cloudmodel.physics import line
from cloudmodel.physics.medium import Medium


class SphereTracer:
    """Follows photons through a uniform sphere whose source emits at line centre."""

    def __init__(self, medium: Sphere, thermal_speed: float) -> None:
        self.medium, self.thermal_speed = medium, thermal_speed
        self.likeness, self.likeness_speed = medium, thermal_speed
        self.wall_speed = self.cavity_loss = 0.0

    def emit(self, seed: int, indices: range) -> NDArray[Any]:
        """New photons with these indices."""
        photons = np.zeros(len(indices), sphere.PHOTON)
        sphere.emit(photons, self.medium, stream_key(seed), indices.start)
        return photons

    def advance(self, photons: NDArray[Any], steps: int) -> int:
        """Follow `photons` in turn for about `steps` steps, and return how many are finished."""
        return sphere.advance(photons, self.medium, *_line_tables(self.medium.a), steps)

    def tally(self, photons: NDArray[Any], seed: int, first_index: int) -> Tally:
        """Sum up finished photons."""
        escaped, width = photons[photons["fate"] == ESCAPED], bin_width(self.medium.line_width)
        observed = escaped["x"] + self.medium.expansion * escaped["r_mu"]
        totals = np.stack([photons["momentum"], photons["path"]], axis=1)
        return tally_of(photons, seed, first_index, totals, escaped["x"] / width, observed / width)


class LayeredTracer:
    """Follows photons through any medium. Its x is in the Doppler widths of the outer edge."""

    def __init__(self, medium: Medium, core_skipping: float) -> None:
        self._zones = zones_of(medium, core_skipping)
        self._edge_velocity = float(medium.velocity[-1])
        self.thermal_speed = float(line.thermal_speed(medium.temperature[-1]))
        self.likeness, self.likeness_speed = _likeness(medium, core_skipping)
        # Of the wall of a cavity, in the thermal speeds of the likeness.
        wall, has_wall = medium.wall, medium.radius[medium.wall] > 0
        self.wall_speed = abs(medium.velocity[wall]) / self.likeness_speed * has_wall
        # About the chance that holes or the cavity's dust take a photon in one crossing.
        dust = medium.absorption[0] * medium.radius[wall] if wall > 0 else 0.0
        self.cavity_loss = medium.open_fraction + dust
        diffusion = self.likeness.line_width * self.likeness_speed
        hottest = line.thermal_speed(medium.temperature.max())
        width = max(diffusion, 2 * hottest, 3 * medium.source_width)
        losses = medium.absorption, medium.destruction, medium.lines.strength
        self.medium = Layout(
            digest=_digest(medium, core_skipping),
            line_width=float(width / self.thermal_speed),
            lossless=not any(map(np.any, losses)),
            edges=tuple(radial_edges(medium).tolist()),
        )

    def emit(self, seed: int, indices: range) -> NDArray[Any]:
        """New photons with these indices."""
        photons = np.zeros(len(indices), layered.PHOTON)
        layered.emit(photons, self._zones, stream_key(seed), indices.start)
        return photons

    def advance(self, photons: NDArray[Any], steps: int) -> int:
        """Follow `photons` in turn for about `steps` steps, and return how many are finished."""
        return layered.advance(photons, self._zones, steps)

    def tally(self, photons: NDArray[Any], seed: int, first_index: int) -> Tally:
        """Sum up finished photons."""
        shift, mu = (photons[name][photons["fate"] == ESCAPED] for name in ("shift", "mu"))
        width = bin_width(self.medium.line_width) * self.thermal_speed
        parts = [photons[name][:, : len(self.medium.edges) - 1] for name in ("momentum", "path")]
        # A cumulative sum adds in one order, however many photons there are.
        totals = np.stack([part.cumsum(axis=1)[:, -1] for part in parts], axis=1)
        at_edge = (shift - mu * self._edge_velocity) / width
        by_radius = exact_sums(np.hstack([part**power for part in parts for power in (1, 2)]))
        return tally_of(photons, seed, first_index, totals, at_edge, shift / width, by_radius)


Tracer = SphereTracer | LayeredTracer | CubeTracer


@lru_cache(maxsize=8)
def _line_tables(a: float) -> tuple[Floats, Staircase]:
    return voigt_table(a), staircase(a)


def _likeness(medium: Medium, core_skipping: float) -> tuple[Sphere, float]:
    """The plain sphere that is most like the medium, for rough estimates, and its thermal speed."""

    def total(values: Floats) -> float:
        return float(np.trapezoid(values, medium.radius))

    column = total(medium.hydrogen)
    weights = medium.hydrogen / column if column else 1 / (1 - medium.radius[0])
    temperature = 1 / total(weights / medium.temperature)  # which keeps aτ
    speed = float(line.thermal_speed(temperature))
    lines = total(medium.lines.strength.sum(axis=0)) / column if column else 0.0
    likeness = Sphere(
        a=line.voigt_parameter(temperature),
        tau=column * line.line_centre_cross_section(temperature),
        source_size=float(medium.emission is not None and total(weights * medium.emission) > 0),
        expansion=np.abs(medium.velocity).max() / speed,
        recoil=line.recoil_parameter(temperature) if medium.recoil else 0.0,
        destruction_probability=min(total(weights * medium.destruction) + lines, 1.0),
        absorption_depth=total(medium.absorption),
        core_skipping=core_skipping,
    )
    return likeness, speed


def _digest(medium: Medium, core_skipping: float) -> str:
    parts = vars(medium) | {"lines": None, "core_skipping": core_skipping}
    parts |= {f"lines.{name}": value for name, value in vars(medium.lines).items()}
    # Batches stored before these two fields existed have to merge with new ones of the same gas.
    parts |= {name: None for name in ("open_fraction", "wall") if not parts[name]}
    digest = hashlib.sha256()
    for name, value in parts.items():
        if value is not None:
            digest.update(name.encode() + (np.asarray(value, float) + 0.0).tobytes())  # −0 is 0
    return digest.hexdigest()[:16]

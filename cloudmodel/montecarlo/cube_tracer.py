"""The kernel for cubes behind the interface of the other tracers."""

import hashlib
import threading
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cloudmodel.montecarlo import cartesian
from cloudmodel.montecarlo.by_cell import CellSums
from cloudmodel.montecarlo.cells import Cells, source_cell
from cloudmodel.montecarlo.fates import ESCAPED
from cloudmodel.montecarlo.scattering import DAMPING
from cloudmodel.montecarlo.skipping import NEAREST_DIFFUSION, SKIPPED_SHARE
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.streams import stream_key
from cloudmodel.montecarlo.tally import Layout, Tally, bin_width, exact_sums, tally_of

_MOST_VISITS = 2**17  # in one call of the kernel


class CubeTracer:
    """Follows photons through a cube. Its x is in the Doppler widths of the HI near the source."""

    def __init__(self, gas: Cells, by_cell: bool = True) -> None:
        self.gas = gas
        self.likeness, self.likeness_speed = _likeness(gas)
        self.thermal_speed = self.likeness_speed
        self.wall_speed = self.cavity_loss = 0.0
        self.cell_sums = CellSums(len(gas.cells)) if by_cell else None
        losses = gas.cells["absorption"], gas.cells["destruction"]
        self.medium = Layout(
            digest=_digest(gas),
            line_width=max(self.likeness.line_width, 3 * gas.source_width / self.thermal_speed),
            lossless=not (gas.lines.size or any(map(np.any, losses))),
            edges=(),
        )
        self._thread = threading.local()  # holds the visits of the photons that it last emitted

    def emit(self, seed: int, indices: range) -> NDArray[Any]:
        """New photons with these indices."""
        photons = np.zeros(len(indices), cartesian.PHOTON)
        cartesian.emit(photons, self.gas, stream_key(seed), indices.start)
        self._thread.visits = []
        return photons

    def advance(self, photons: NDArray[Any], steps: int) -> int:
        """Follow `photons` in turn for up to about `steps` steps, and return how many are done."""
        visits = np.empty(_MOST_VISITS, cartesian.VISIT)
        finished, written = cartesian.advance(photons, self.gas, steps, visits)
        if self.cell_sums:
            self._thread.visits.append(visits[:written].copy())
        return finished

    def tally(self, photons: NDArray[Any], seed: int, first_index: int) -> Tally:
        """Sum up finished photons, and add their visits to the sums by cell."""
        if self.cell_sums:
            self.cell_sums.add(np.concatenate(self._thread.visits))
        width = bin_width(self.medium.line_width) * self.thermal_speed
        shift, net = photons["shift"][photons["fate"] == ESCAPED] / width, photons["net_momentum"]
        totals = np.stack([photons["momentum"], photons["path"] * 2 / len(self.gas.cells)], axis=1)
        tally = tally_of(photons, seed, first_index, totals, shift, shift)
        return replace(tally, net_momentum=exact_sums(np.hstack([net, net**2])))


def _likeness(gas: Cells) -> tuple[Sphere, float]:
    """The plain sphere that is most like the cube, for rough estimates, and its thermal speed.

    It has the mean of the gas on the three axes through the source.
    """
    i, j, k = source_cell(gas)
    seen = np.concatenate([gas.cells[:, j, k], gas.cells[i, :, k], gas.cells[i, j, :]])
    depth, speeds = seen["depth"].astype(float), seen["speed"].astype(float)
    weights = depth if depth.any() else None
    speed = float(1 / np.average(1 / speeds, weights=weights))  # which keeps aτ
    a, tau = DAMPING / speed, float(depth.sum() / 6)
    # The cap leaves three times as many scatterings as the spheres' skipping at the same x_crit.
    x_crit = SKIPPED_SHARE * np.cbrt(max(a * tau - NEAREST_DIFFUSION**3, 0))
    likeness = Sphere(
        a=a,
        tau=tau,
        source_size=float(gas.emitted.size > 0),
        expansion=float(max(gas.cells["velocity"].max(), -gas.cells["velocity"].min())) / speed,
        recoil=gas.recoil / speed,
        destruction_probability=float(np.average(seen["destruction"], weights=weights)),
        absorption_depth=float(seen["absorption"].sum() / 6),
        core_skipping=float(min(x_crit, gas.most_skipping) / 3),
    )
    return likeness, speed


def _digest(gas: Cells) -> str:
    digest = hashlib.sha256()
    for values in gas.cells, gas.lines, gas.first_line, gas.source, gas.emitted, gas.cavity:
        digest.update(values.reshape(-1).view(np.uint8).data)
    numbers = gas.source_width, gas.recoil, gas.most_skipping, gas.cavity_radius
    digest.update(np.array(numbers).tobytes())
    return digest.hexdigest()[:16]

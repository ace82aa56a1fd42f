"""Find the source function that the rays reproduce.

Plain iteration would take a pass for each scattering. So after each pass, the moment equations
predict what the remaining imbalance will lead to (diffusion synthetic acceleration), and GMRES
combines the passes. The result is that of the rays alone: the moments only set the speed. Adams &
Larsen 2002 (Progress in Nuclear Energy 40, 3) review both methods.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.grid import scattering_gain
from cloudmodel.transfer.moments import MomentEquations
from cloudmodel.transfer.radiation import Radiation, time_in_holes
from cloudmodel.transfer.rays import Rays, Traced
from cloudmodel.transfer.remap import add_drift
from cloudmodel.transfer.zones import on_nodes, on_segments

_TOLERANCE, _MOST_PASSES = 5e-4, 60


def emission(radiation: Radiation) -> tuple[Floats, Floats]:
    """Return the photons that each node sends out, and their net flux in each segment."""
    grid, area = radiation.grid, radiation.grid.zones.area[:, None]
    scatterers = grid.zones.scatterers
    gain = scattering_gain(grid.photon_rates, on_nodes(scatterers * area), radiation.intensity)
    emitted = on_nodes(grid.scattering * area) * radiation.intensity + gain + grid.source
    flux_gain = scattering_gain(grid.flux_rates, on_segments(scatterers), radiation.flux)
    return emitted, flux_gain + grid.flux_source


class RayIteration:
    """The unknowns are the two arrays of ``emission``, stacked."""

    def __init__(self, rays: Rays, moments: MomentEquations) -> None:
        self._rays, self._moments = rays, moments
        grid, area = rays.grid, rays.grid.zones.area[:, None]
        self._scatterers = on_nodes(grid.zones.scatterers * area)
        self._scattering, self._loss = on_nodes(grid.scattering * area), on_nodes(grid.loss * area)
        self._rates = grid.photon_rates.copy()
        for rates, drift in zip(self._rates, grid.recoil_drift, strict=True):
            leaving = np.zeros(rates.shape)
            add_drift(leaving, drift, moments.eliminated.stencils)
            rates -= leaving
        # Dividing by the optical depth makes each unknown about the number of photons that leave
        # its cell, so that GMRES weights thick and thin cells alike.
        self._scale = np.maximum(np.vstack([rays.node_depth, rays.segment_depth]), 1)
        self.passes = 0

    def solve(self, guess: Radiation) -> tuple[Radiation, bool]:
        """Return the solution, and whether the iteration has converged."""
        shape, scale = self._scale.shape, self._scale

        def lowered_change(values: Floats) -> Floats:
            return -(self._change(values.reshape(shape) * scale, 0.0) / scale).ravel()

        start = np.vstack(emission(guess))
        operator = LinearOperator((scale.size, scale.size), lowered_change, dtype=float)
        wanted = {"rtol": 0, "atol": _TOLERANCE * np.linalg.norm(start / scale)}
        change = (self._change(start, 1.0) / scale).ravel()
        step, failure = gmres(operator, change, restart=_MOST_PASSES, maxiter=1, **wanted)
        unknowns = start + step.reshape(shape) * scale
        return self._radiation(*self._light(unknowns)), not failure

    def _light(self, unknowns: Floats) -> tuple[Traced, Floats, Floats]:
        """Return a pass of the rays, and the J and F that the gas absorbs from them."""
        rays, nodes = self._rays, len(self._loss)
        traced = rays.trace(unknowns[:nodes], unknowns[nodes:])
        self.passes += 1
        intensity = (unknowns[:nodes] + on_nodes(traced.gain)) / rays.node_absorbers
        flux = (unknowns[nodes:] + on_segments(traced.push)) / rays.segment_depth
        return traced, intensity, flux

    def _change(self, unknowns: Floats, source_weight: float) -> Floats:
        """Return the next step of the iteration. It is linear if the sources have no weight."""
        grid, (traced, intensity, flux) = self._rays.grid, self._light(unknowns)
        columns = on_segments(grid.zones.scatterers)
        # Scattering conserves photons. Leaving it out of the total avoids its rounding errors.
        surplus = source_weight * grid.source + on_nodes(traced.gain) - self._loss * intensity
        total = surplus.sum(axis=1)
        surplus += scattering_gain(self._rates, self._scatterers, intensity)
        flux_surplus = source_weight * grid.flux_source - unknowns[len(intensity) :]
        flux_surplus += scattering_gain(grid.flux_rates, columns, flux)

        more, more_flux = self._moments.solve(surplus, total, flux_surplus)
        surplus += self._scattering * more + scattering_gain(self._rates, self._scatterers, more)
        flux_surplus += scattering_gain(grid.flux_rates, columns, more_flux)
        return np.vstack([surplus, flux_surplus])

    def _radiation(self, traced: Traced, intensity: Floats, flux: Floats) -> Radiation:
        grid, tubes = self._rays.grid, self._rays.tubes
        time, wall = traced.time, grid.zones.wall
        if wall >= 0:
            leaving = traced.through_holes.sum(axis=1)
            time = time + time_in_holes(grid.zones, tubes.cosine[:, 2 * wall], leaving)
        escaped = traced.emergent.sum() + traced.through_holes.sum()
        crosses = tubes.cosine[:, 0] > 0
        cavity = traced.inmost[crosses][::-1], tubes.cosine[crosses, 0][::-1]
        return Radiation(grid, intensity, flux, traced.push.sum(axis=1), time, escaped, *cavity)

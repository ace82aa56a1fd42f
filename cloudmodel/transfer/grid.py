"""A medium on a grid of radii and frequencies: all that stays the same from pass to pass."""

import math

import numpy as np
from scipy.special import dawsn, erfc

from atomic.plumbing.quantities import Floats
from cloudmodel.physics.destruction import A_LYMAN_ALPHA
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)
from cloudmodel.physics.medium import Medium
from cloudmodel.transfer.beam import SUBDIVISION, Beam, follow_beam, gaussian_shares, source_line
from cloudmodel.transfer.kernels import kernel
from cloudmodel.transfer.linear import accumulate
from cloudmodel.transfer.redistribution import redistribution, voigt
from cloudmodel.transfer.remap import parabolas
from cloudmodel.transfer.zones import Zones, on_nodes, on_segments

_WITHIN_A_BIN = np.arange(SUBDIVISION) / SUBDIVISION


class Grid:
    """Radial optical depths, the rates of scattering, and the sources of scattered light."""

    def __init__(self, medium: Medium, zones: Zones, edges: Floats) -> None:
        self.medium, self.zones, self.edges = medium, zones, edges
        self.centres, self.widths = (edges[1:] + edges[:-1]) / 2, edges[1:] - edges[:-1]
        self.core = int(np.abs(self.centres).argmin())  # the bin at line centre
        self.parabolas = parabolas(edges)
        temperatures, bins = zones.temperatures, len(self.centres)
        self._speeds = thermal_speed(temperatures)[:, None]
        self._peaks = line_centre_cross_section(temperatures)[:, None]
        self._dampings = voigt_parameter(temperatures)[:, None]

        # Optical depths: [half, bin].
        cross_sections = self._cross_sections(self.centres)
        self.scattering = zones.scatterers @ cross_sections
        self.line_cross_sections = self._line_cross_sections(edges)
        self.line_depth = self._line_depths(self.line_cross_sections)
        self.destruction = zones.destroyers @ cross_sections + self.line_depth
        self.loss = self.destruction + zones.absorption[:, None]
        self.depth = self.scattering + self.loss

        # Per unit column: [temperature, from bin, to bin], and [temperature, edge].
        self.photon_rates, self.flux_rates = np.empty((2, len(temperatures), bins, bins))
        self.recoil_drift = self._peaks * self._speeds * np.ones(bins + 1)
        for t, recoil in enumerate(recoil_parameter(temperatures) * medium.recoil):
            rates = redistribution(edges / self._speeds[t], self._dampings[t, 0], recoil)
            self.photon_rates[t] = self._peaks[t] * rates.photons
            self.flux_rates[t] = self._peaks[t] * rates.flux
            self.recoil_drift[t] *= rates.drift

        self.beam = self._beam()
        # The beam's flux, in [half, bin], as if it had the opacity of all other light.
        self.beam_flux = self.beam.scattered / (self.scattering + 1e-300)
        # The photons that the gas emits or first scatters, [node, bin], and the net outward flux
        # that the latter keep in each bin, [segment, bin].
        born = self.beam.scattered + scattering_gain(
            self.photon_rates, zones.scatterers, self.beam_flux
        )
        if medium.emission is not None:  # a bin's own width adds to that of the line
            width = math.sqrt(max(medium.source_width**2 - self.widths[self.core] ** 2 / 12, 0))
            born += zones.emission[:, None] * gaussian_shares(edges, width)
        self.source = on_nodes(born)
        self.flux_source = on_segments(
            scattering_gain(self.flux_rates, zones.scatterers, self.beam_flux)
        )

    def _cross_sections(self, frequency: Floats) -> Floats:
        """Of Lyα: [temperature, frequency]."""
        return self._peaks * voigt(frequency / self._speeds, self._dampings)

    def _line_cross_sections(self, edges: Floats) -> Floats:
        """Of the H₂ lines: [line, temperature, bin]. They are means, as a bin may hold a line."""
        lines = self.medium.lines
        if not len(lines.velocity):
            return np.zeros((0, len(self._speeds), len(edges) - 1))
        u = math.sqrt(2) * (edges + lines.velocity[:, None, None]) / self._speeds
        a = math.sqrt(2) * self._dampings * lines.decay_rate[:, None, None] / A_LYMAN_ALPHA
        # The integral of the Voigt profile, to first order in a. Its parts keep the tails' digits.
        core = np.diff(np.sign(u)) - np.diff(np.sign(u) * erfc(np.abs(u)))
        area = math.sqrt(math.pi) / 2 * core - 2 * a / math.sqrt(math.pi) * np.diff(dawsn(u))
        # In the core of a cold line that first order can overshoot.
        return math.sqrt(2) * self._peaks * np.maximum(area, 0) / np.diff(u)

    def _line_depths(self, cross_sections: Floats) -> Floats:
        lines, halves, temperatures = self.zones.absorbers.shape
        columns = self.zones.absorbers.transpose(1, 0, 2).reshape(halves, lines * temperatures)
        return columns @ cross_sections.reshape(lines * temperatures, cross_sections.shape[-1])

    def _beam(self) -> Beam:
        medium, zones, edges = self.medium, self.zones, self.edges
        if medium.emission is not None:
            nothing, no_samples = np.zeros((3, len(zones.width))), np.zeros((3, 0))
            return Beam(np.zeros(self.depth.shape), *nothing, *no_samples)
        points = np.append(edges[:-1, None] + self.widths[:, None] * _WITHIN_A_BIN, edges[-1])
        depths = zones.radial_columns @ self._cross_sections(points)
        if len(zones.absorbers):
            around = np.concatenate([points[:1], (points[1:] + points[:-1]) / 2, points[-1:]])
            depths[1] += self._line_depths(self._line_cross_sections(around))
        line = source_line(points, zones.velocity.ravel()[::2], medium.source_width)
        return follow_beam(*line, points, depths, zones, medium.open_fraction)


@kernel
def scattering_gain(rates: Floats, scatterers: Floats, photons: Floats) -> Floats:
    """Return each bin's net gain by scattering, in each row of `scatterers` and `photons`."""
    gain = np.zeros(photons.shape)
    for t in range(len(rates)):
        for i in range(len(photons)):
            for j in range(photons.shape[1] if scatterers[i, t] > 0 else 0):
                if photons[i, j] != 0:
                    accumulate(gain[i], scatterers[i, t] * photons[i, j], rates[t, j])
    return gain

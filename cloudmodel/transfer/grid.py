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
from cloudmodel.transfer.redistribution import redistribution, voigt
from cloudmodel.transfer.remap import parabolas
from cloudmodel.transfer.zones import Zones, on_nodes, on_segments


class Grid:
    """Optical depths by half segment and bin, the rates of scattering, and the sources."""

    def __init__(self, medium: Medium, zones: Zones, edges: Floats) -> None:
        self.medium, self.zones, self.edges = medium, zones, edges
        self.centres = (edges[1:] + edges[:-1]) / 2
        self.core = int(np.argmin(np.abs(self.centres)))
        self.parabolas = parabolas(edges)
        temperatures = zones.temperatures
        self._speeds = thermal_speed(temperatures)
        self._peaks = line_centre_cross_section(temperatures)
        self._dampings = voigt_parameter(temperatures)

        self.cross_sections = self._cross_sections(self.centres)
        self.scattering = zones.scatterers @ self.cross_sections
        self.line_cross_sections = self._line_cross_sections(edges)
        self.line_depth = self._line_depths(self.line_cross_sections)
        self.destruction = zones.destroyers @ self.cross_sections + self.line_depth
        self.depth = self.scattering + self.destruction + zones.absorption[:, None]

        recoils = recoil_parameter(temperatures) * medium.recoil
        parts = [
            redistribution(edges / speed, damping, recoil)
            for speed, damping, recoil in zip(self._speeds, self._dampings, recoils, strict=True)
        ]
        self.photon_rates = self._peaks[:, None, None] * [part.photons for part in parts]
        self.flux_rates = self._peaks[:, None, None] * [part.flux for part in parts]
        self.recoil_drift = (self._peaks * self._speeds)[:, None] * [part.drift for part in parts]

        # A bin's own width adds to that of the line.
        width = math.sqrt(max(medium.source_width**2 - np.diff(edges)[self.core] ** 2 / 12, 0))
        self.emitted = np.outer(zones.emission, gaussian_shares(edges, width))
        self.beam = self._beam()
        lit = self.beam_flux = self.beam.scattered / np.where(
            self.scattering > 0, self.scattering, 1
        )
        self.beam_source = on_nodes(
            self.beam.scattered + self.redistributed(self.photon_rates, zones.scatterers, lit)
        )
        self.beam_push = on_segments(self.redistributed(self.flux_rates, zones.scatterers, lit))

    @staticmethod
    def redistributed(rates: Floats, scatterers: Floats, photons: Floats) -> Floats:
        """Return each bin's net gain by scattering, in each row of `scatterers` and `photons`."""
        gain = np.zeros(photons.shape)
        for matrix, columns in zip(rates, scatterers.T, strict=True):
            rows = np.flatnonzero(columns)
            gain[rows] += columns[rows, None] * (photons[rows] @ matrix)
        return gain

    def _cross_sections(self, frequency: Floats) -> Floats:
        """Of Lyα, by temperature and frequency."""
        x = frequency / self._speeds[:, None]
        return self._peaks[:, None] * voigt(x, self._dampings[:, None])

    def _line_cross_sections(self, edges: Floats) -> Floats:
        """Of the H₂ lines, by line, temperature and bin: means, as a bin may hold a whole line."""
        lines = self.medium.lines
        u = math.sqrt(2) * (edges + lines.velocity[:, None, None]) / self._speeds[:, None]
        a = math.sqrt(2) * self._dampings[:, None] * lines.decay_rate[:, None, None] / A_LYMAN_ALPHA
        # The integral of the Voigt profile, to first order in a. Its parts keep the tails' digits.
        core = np.diff(np.sign(u)) - np.diff(np.sign(u) * erfc(np.abs(u)))
        area = math.sqrt(math.pi) / 2 * core - 2 * a / math.sqrt(math.pi) * np.diff(dawsn(u))
        return math.sqrt(2) * self._peaks[:, None] * np.maximum(area, 0) / np.diff(u)

    def _line_depths(self, cross_sections: Floats) -> Floats:
        return np.tensordot(self.zones.absorbers, cross_sections, ((0, 2), (0, 1)))

    def _beam(self) -> Beam:
        zones, edges = self.zones, self.edges
        if self.medium.emission is not None:
            nothing = np.zeros(len(zones.width))
            none = np.zeros(0)
            return Beam(np.zeros(self.depth.shape), nothing, nothing, nothing, none, none, none)
        index = np.arange((len(edges) - 1) * SUBDIVISION + 1) / SUBDIVISION
        points = np.interp(index, np.arange(len(edges)), edges)
        profile = self._cross_sections(points)
        depths = np.empty((len(zones.width), len(points), 2))
        depths[..., 0], depths[..., 1] = zones.scatterers @ profile, zones.destroyers @ profile
        if len(zones.absorbers):
            around = np.concatenate([points[:1], (points[1:] + points[:-1]) / 2, points[-1:]])
            depths[..., 1] += self._line_depths(self._line_cross_sections(around))
        frequency, shares = source_line(points, zones.velocity, self.medium.source_width)
        scattered, destroyed, absorbed, path, escaped = follow_beam(
            frequency, shares, points, depths, zones.absorption, zones.velocity, zones.width
        )
        return Beam(scattered, destroyed, absorbed, path, frequency, shares, escaped)

"""Random smooth clouds, a little beyond the table's domain.

Some are ordinary star-forming clouds and shells. The rest cover the whole domain, and crowd
where an effect sets in, since M_F changes most there.
"""

import math
from dataclasses import replace

import numpy as np

from atomic.dataset import load_atomic_data
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import HII_LINE_WIDTH
from cloudmodel.physics.h2_lines import Lines, all_lines
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.table.atomic_rows import atomic_rows, grid_position, group_strengths
from cloudmodel.table.points import LEAST_FILLED_CAVITY, Point, line_groups


def drawn(random: np.random.Generator, count: int, ordinary_share: float) -> tuple[Point, Lines]:
    """Return clouds as the table sees them, and the depth of each of their H₂ lines.

    The table's depth of a group is up to 20% off the sum of its lines. The networks learn that too.
    """
    draw, data = _Draw(random), load_atomic_data("default")
    clouds = [
        draw.ordinary() if random.random() < ordinary_share else draw.any() for _ in range(count)
    ]
    *fields, near, middle, far, density, helium, ionised, dust, holes = np.transpose(clouds)
    gas = Cloud(column_HI=1, temperature=fields[0], density_HI=density, density_HeI=helium)
    rows, lines = atomic_rows(data), all_lines(gas, data)
    row = rows.row(grid_position(gas.temperature, rows.constants))
    in_lte, departures = group_strengths(gas, rows.constants, row)
    strengths = np.multiply(in_lte, departures)
    # A negative depth stands for a column of molecules times σ₀.
    columns = np.abs([near, middle, far]) / np.where(middle < 0, 1, strengths[1])
    depths = line_groups(lines.velocity).T @ columns * lines.strength
    point = Point(*fields, *columns * strengths, departures[-1], ionised, dust, holes)  # type: ignore[call-arg]
    return point, replace(lines, strength=depths)


class _Draw:
    """One cloud after another."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random

    def decades(self, low: float, high: float) -> float:
        return low * math.exp(self._random.random() * math.log(max(high / low, 1)))

    def either(self, *choices: tuple[float, float]) -> float:
        """One of these values, each with the chance before it."""
        left = self._random.random()
        for chance, value in choices:
            if (left := left - chance) < 0:
                return float(value)
        return float(choices[-1][1])

    def ordinary(self) -> tuple[float, ...]:
        """A Point's fields up to `recoil`, then those of `lines`, and then those of `cavity`."""
        decades, either, uniform = self.decades, self.either, self._random.random
        temperature = either((0.7, decades(8, 1.4e4)), (0.3, decades(400, 1.4e4)))
        tau = decades(6e17, 5e24) * float(line_centre_cross_section(temperature))
        is_shell = uniform() < 0.68
        fall = either((0.3, 0), (0.5, decades(0.03, 40)), (0.2, 60 * uniform()))
        fall *= either((0.5, 1), (0.5, -1))
        rise = either((0.55, decades(0.1, 125)), (0.23, 125 * uniform()), (0.22, fall))
        velocity = rise if is_shell or uniform() < 0.1 else fall
        cavity = is_shell * either((0.78, 1 - decades(0.005, 0.8)), (0.18, uniform()), (0.04, 1))
        size = (not is_shell) * either(
            (0.45, 0), (0.42, uniform()), (0.08, decades(1e-3, 1)), (1, 1)
        )
        width = either(
            (0.27, 0), (0.43, HII_LINE_WIDTH), (0.12, 16 * uniform()), (1, 55 * uniform())
        )
        molecules = either((0.25, 0), (0.75, decades(1e-6, 15)))
        dust = either((0.1, 0), (0.9, decades(1e-5, 3))) * 1e-21  # cm² per hydrogen
        column = tau / float(line_centre_cross_section(temperature))
        absorption = column * (dust * (1 + 2 * molecules) + 2e-25 * molecules)
        destruction = either((0.05, 0), (0.95, decades(3e-15, 1e-8)))
        lines = self.lines(-molecules * tau)
        inside = self.cavity(0.72 * is_shell, 0.3 * is_shell, dust * decades(1e19, 2e23))
        width = max(width, HII_LINE_WIDTH * inside[0])
        gas = temperature, tau, absorption, destruction, velocity, width
        return *gas, cavity, size, 1, *lines, *inside

    def any(self) -> tuple[float, ...]:
        """The same, anywhere in the domain."""
        has_lines = self._random.random() < 0.45
        temperature, tau, velocity = self.gas(has_lines)
        speed = float(thermal_speed(temperature))
        width = self.either(
            (0.3, 0),
            (0.35, self.decades(0.1 * min(speed, 10), 55)),
            (0.32, 55 * self._random.random()),
            (0.03, 55),
        )
        losses = self.losses(temperature, tau, abs(velocity) / speed, has_lines)
        recoil = self.either((0.9, 1), (0.1, 0))
        lines = self.lines(self.line_depth(tau) if has_lines else 0)
        cavity, size = self.geometry(tau)
        dust = self.either((0.15, 0), (0.7, self.decades(1e-5, 100)), (0.15, self.decades(1, 2e7)))
        is_roomy = cavity > 0.7 * LEAST_FILLED_CAVITY
        inside = self.cavity(0.5 * is_roomy, 0.3 * is_roomy, dust)
        width = max(width, HII_LINE_WIDTH * inside[0])
        return temperature, tau, *losses, velocity, width, cavity, size, recoil, *lines, *inside

    def cavity(self, ionised: float, holed: float, dust: float) -> tuple[float, float, float]:
        """Whether there is an HII region, its dust, and the open fraction, with these chances."""
        uniform = self._random.random
        holes = self.either((0.55, self.decades(1e-4, 1)), (0.42, uniform()), (0.03, 1))
        is_ionised = uniform() < ionised
        return is_ionised, is_ionised * dust, holes * (uniform() < holed)

    def gas(self, has_lines: bool) -> tuple[float, float, float]:
        """The temperature, τ and the velocity."""
        decades, either, uniform = self.decades, self.either, self._random.random
        if has_lines:
            temperature = either((0.75, decades(250, 1.15e5)), (0.25, decades(5e3, 1.15e5)))
            tau = either(
                (0.85, decades(10, 1.5e14)), (0.1, decades(1e9, 1.5e14)), (0.05, decades(1e-3, 10))
            )
        elif uniform() < 0.08:  # a fast, cold collapse, in which the recoil traps photons
            temperature = decades(8, 300)
            fall = either((0.6, decades(10, 1100)), (0.4, 1100 * uniform()))
            return temperature, decades(1e10, 1.5e14), -fall
        else:
            temperature = either((0.85, decades(8, 1.2e5)), (0.15, decades(8, 100)))
            tau = either(
                (0.88, decades(0.03, 2e14)), (0.07, decades(1e-4, 1e3)), (0.05, decades(1e13, 2e14))
            )
        fastest = 1100.0
        if uniform() < (0.06 if has_lines else 0.14):  # the extremes of cells in simulations
            cold = temperature if has_lines else decades(0.9, 10)
            temperature = either((0.3, cold), (0.45, decades(1e5, 1.2e9)), (0.25, temperature))
            tau *= decades(1, 8)
            fastest = min(4800 * float(thermal_speed(temperature)), 3.6e4)
        speed = float(thermal_speed(temperature))
        rate = either(
            (0.1, 0),
            (0.38, decades(0.02 * speed, fastest)),
            (0.32, decades(speed / 2, fastest)),
            (0.2, fastest * uniform()),
        )
        if has_lines and uniform() < 0.3:  # the far lines lie evenly in velocity
            rate = fastest * uniform()
        return temperature, tau, rate * either((0.45, 1), (0.55, -1))

    def losses(
        self, temperature: float, tau: float, flow: float, has_lines: bool
    ) -> tuple[float, float]:
        """τ_abs and p_d, mostly around those that begin to matter."""
        decades, either = self.decades, self.either
        dust = (1 + flow) / (3 + (float(voigt_parameter(temperature)) * tau) ** (1 / 3))
        absorption = either(
            (0.38, 0), (0.4, dust * decades(3e-3, 100)), (0.22, decades(dust / 100, 2e7))
        )
        if has_lines:  # p_d is then that of two-photon decay alone
            return absorption, either((0.3, 0), (0.7, decades(1e-14, 1e-8)))
        onset = (1 + flow) / (1 + tau)
        destruction = either(
            (0.42, 0),
            (0.35, onset * decades(1e-2, 1e3)),
            (0.21, decades(onset / 100, 1)),
            (0.02, self._random.random()),
        )
        return absorption, min(destruction, 1)

    def geometry(self, tau: float) -> tuple[float, float]:
        """The cavity and the source's size, of which one at least is 0."""
        decades, either, uniform = self.decades, self.either, self._random.random
        small, kind = decades(min(0.03 / tau, 1e-3), 1), uniform()
        cavity = either((0.4, uniform()), (0.27, 1 - decades(1e-4, 1)), (0.25, small), (0.08, 1))
        size = either((0.42, uniform()), (0.38, small), (0.06, 1 - decades(1e-3, 0.3)), (0.14, 1))
        return cavity * (kind < 0.6), size * (kind > 0.72)

    def line_depth(self, tau: float) -> float:
        """The depth of the middle group of H₂ lines."""
        decades = self.decades
        return self.either(
            (0.27, decades(3e-4, min(tau**0.4, 0.02 * tau))),
            (0.45, decades(3e-4, 0.02 * tau)),
            (0.25, decades(max(1e-10 * tau, 3e-4), 0.02 * tau)),
            (0.03, decades(3e-4, 2e12)),
        )

    def lines(self, depth: float) -> tuple[float, ...]:
        """That depth for each group, as other atomic data might change it; then n_H and n_He."""
        decades, either = self.decades, self.either
        near, middle, far = depth * np.exp(
            self._random.normal(0, either((0.8, 0.05), (0.2, 0.4)), 3)
        )
        far *= either((0.94, 1), (0.04, 0), (0.02, self._random.random()))  # a list may lack these
        density = either((0.75, decades(0.1, 1e7)), (0.25, decades(1e6, 1e10)))
        return near, middle, far, density, density * decades(0.01, 30)

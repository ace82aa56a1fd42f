"""Random smooth clouds, a little beyond the table's domain, and the solver's M_F for them."""

import math
from dataclasses import replace

import numpy as np

from atomic.dataset import AtomicData, load_atomic_data
from atomic.plumbing.quantities import Floats
from cloudmodel.absorbers import Lines, all_lines
from cloudmodel.cloud import Cloud
from cloudmodel.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.medium import medium_of
from cloudmodel.table.points import Point, line_groups
from cloudmodel.transfer.solver import converge


def solved_batch(seed: int, count: int) -> Floats:
    """Return a row for each field of a Point, then the solver's M_F and its estimated error."""
    data, rows = load_atomic_data("default"), []
    for index in range(count):
        point, lines = _Draw([seed, index]).point(data)
        cloud = Cloud(
            column_HI=point.tau / line_centre_cross_section(point.temperature),
            temperature=point.temperature,
            velocity=point.velocity,
            source_width=point.source_width,
            cavity=point.cavity,
            source_size=point.source_size,
        )
        medium = medium_of(
            cloud,
            data,
            recoil=bool(point.recoil),
            destruction_probability=point.destruction,
            absorption_depth=point.absorption,
        )
        columns = np.outer(lines.strength, medium.hydrogen / cloud.column_HI)
        solution = converge(replace(medium, lines=replace(lines, strength=columns)))
        rows.append([*point, solution.totals[0], solution.error])
    return np.transpose(rows)


class _Draw:
    """The draws for one cloud. They crowd where an effect sets in, since M_F changes most there."""

    def __init__(self, seed: list[int]) -> None:
        self._random = np.random.default_rng(seed)

    def decades(self, low: float, high: float) -> float:
        return math.exp(self._random.uniform(math.log(low), math.log(max(high, low))))

    def either(self, *choices: tuple[float, float]) -> float:
        """One of these values, each with the chance before it."""
        chances, values = np.transpose(choices)
        return float(self._random.choice(values, p=chances))

    def point(self, data: AtomicData) -> tuple[Point, Lines]:
        decades, either, uniform = self.decades, self.either, self._random.uniform
        has_lines = uniform() < 0.27
        temperature = either((0.85, decades(8, 1.2e5)), (0.15, decades(8, 100)))
        if has_lines:
            temperature = either((0.6, decades(350, 1e4)), (0.4, decades(250, 1.2e5)))
        tau = either(
            (0.88, decades(0.03, 2e14)), (0.07, decades(1e-4, 1e3)), (0.05, decades(1e13, 2e14))
        )
        fastest = 1200.0
        if uniform() < 0.1:  # the extremes that cells of simulations reach
            cold = temperature if has_lines else decades(0.9, 10)
            temperature = either((0.3, cold), (0.45, decades(1e5, 1.2e9)), (0.25, temperature))
            tau *= decades(1, 7)
            fastest = min(4800 * float(thermal_speed(temperature)), 3.6e4)
        speed, a_tau = float(thermal_speed(temperature)), float(voigt_parameter(temperature)) * tau

        velocity = either(
            (0.12, 0),
            (0.38, decades(0.02 * speed, fastest)),
            (0.3, decades(speed / 2, fastest)),
            (0.16, uniform(0, fastest)),
            (0.04, fastest / decades(1, 2)),
        ) * either((0.45, 1), (0.55, -1))
        width = either(
            (0.3, 0), (0.35, decades(0.1 * min(speed, 10), 60)), (0.3, uniform(0, 60)), (0.05, 60)
        )
        # The τ_abs and p_d that begin to matter.
        dust = (1 + abs(velocity) / speed) / (3 + a_tau ** (1 / 3))
        destruction = (1 + abs(velocity) / speed) / (1 + tau)
        absorption = either(
            (0.38, 0), (0.4, dust * decades(3e-3, 100)), (0.22, decades(dust / 100, 2e7))
        )
        destruction = either(
            (0.42, 0),
            (0.35, destruction * decades(1e-2, 1e3)),
            (0.21, decades(destruction / 100, 1)),
            (0.02, uniform(0, 1)),
        )
        if has_lines:  # p_d is then that of two-photon decay alone, and dust often hides the lines
            destruction = either((0.4, 0), (0.6, decades(1e-14, 1e-8)))
            absorption *= either((0.6, 1), (0.4, 0))

        small = decades(min(0.03 / tau, 1e-3), 1)
        cavity = either((0.35, uniform()), (0.25, 1 - decades(1e-4, 1)), (0.3, small), (0.1, 1))
        size = either((0.4, uniform()), (0.42, small), (0.06, 1 - decades(1e-3, 0.3)), (0.12, 1))
        geometry = either((0.16, 0), (0.46, 1), (0.38, 2))
        lines = self.lines(data, temperature, tau) if has_lines else Lines(*np.zeros((3, 0)))
        depths = (
            line_groups(lines.velocity) @ lines.strength * line_centre_cross_section(temperature)
        )
        values = (
            temperature,
            tau,
            min(absorption, 2e7),
            min(destruction, 1),
            velocity,
            width,
            cavity * (geometry == 1),
            size * (geometry == 2),
            either((0.87, 1), (0.13, 0)),
            *depths,
        )
        return Point(*np.array(values)), lines

    def lines(self, data: AtomicData, temperature: float, tau: float) -> Lines:
        """Those of real gas, with each group somewhat changed, as other atomic data would."""
        gas = Cloud(column_HI=1, temperature=temperature, density_HI=self.decades(10, 1e9))
        lines = all_lines(gas, data)
        groups = line_groups(lines.velocity)
        strength = lines.strength * (np.exp(self._random.normal(0, 0.5, 3)) @ groups)
        depth = self.either(
            (0.45, self.decades(3e-3, 10 * tau**0.5)),
            (0.45, self.decades(3e-3, 1e-2 * tau)),
            (0.1, self.decades(3e-3, 2e11)),
        )
        scale = min(depth, 2e11) / (groups[1] @ strength) / line_centre_cross_section(temperature)
        return replace(lines, strength=scale * strength)

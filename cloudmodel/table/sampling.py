"""Random smooth clouds, a little beyond the table's domain, and the solver's M_F for them."""

import math
from collections.abc import Callable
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

_CANDIDATES = 4  # for each cloud that is chosen
_USUAL_DOUBT, _MOST_DOUBT = 0.004, 0.08


def solved_batch(seed: int, count: int, doubt: Callable[[Point], Floats] | None = None) -> Floats:
    """Return a row for each field of a Point, and one of the solver's estimates of M_F.

    Given how far earlier networks are in `doubt` of a cloud, it prefers the doubtful ones.
    """
    data, rows = load_atomic_data("default"), []
    drawn = [_Draw([seed, i]).point(data) for i in range(count * (_CANDIDATES if doubt else 1))]
    if doubt:
        points = Point(*np.transpose([point for point, _ in drawn]))
        odds = _likelihood(points) * (np.minimum(doubt(points), _MOST_DOUBT) + _USUAL_DOUBT)
        chosen = np.random.default_rng(seed).choice(len(drawn), count, False, odds / odds.sum())
        drawn = [drawn[i] for i in chosen]
    for point, lines in drawn:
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
        medium = replace(medium, lines=replace(lines, strength=columns))
        multiplier = converge(medium, purpose="estimate").totals[0]
        if multiplier < 0:  # one coarse grid fails for about one cloud in 50,000
            multiplier = converge(medium).totals[0]
        rows.append([*point, multiplier])
    return np.transpose(rows)


def _likelihood(point: Point) -> Floats:
    """Less for what real gas rarely is, and for what lies beyond the checked range."""
    extreme = (np.abs(np.log(point.temperature / 1e3)) > 4.9) | (np.abs(point.velocity) > 1200)
    molecular, dusty = point.middle_lines > 0.03 * point.tau, point.absorption > 1e-3 * point.tau
    return 0.4**extreme * 0.2**molecular * 0.4**dusty * 0.3 ** (point.destruction > 0.02)


class _Draw:
    """The draws for one cloud. They crowd where an effect sets in, since M_F changes most there."""

    def __init__(self, seed: list[int]) -> None:
        self._random = np.random.default_rng(seed)

    def decades(self, low: float, high: float) -> float:
        return math.exp(self._random.uniform(math.log(low), math.log(max(high, low))))

    def either(self, *choices: tuple[float, float]) -> float:
        """One of these values, each with the chance before it."""
        left = self._random.random()
        for chance, value in choices:
            if (left := left - chance) < 0:
                return float(value)
        return float(choices[-1][1])

    def point(self, data: AtomicData) -> tuple[Point, Lines]:
        decades, either, uniform = self.decades, self.either, self._random.uniform
        has_lines = uniform() < 0.55
        temperature = either((0.85, decades(8, 1.2e5)), (0.15, decades(8, 100)))
        if has_lines:
            temperature = either(
                (0.15, decades(350, 1e4)), (0.6, decades(250, 1.2e5)), (0.25, decades(1e4, 1.2e5))
            )
        tau = either(
            (0.88, decades(0.03, 2e14)), (0.07, decades(1e-4, 1e3)), (0.05, decades(1e13, 2e14))
        )
        fastest = 1200.0
        if uniform() < 0.1:  # the extremes that cells of simulations reach
            cold = temperature if has_lines else decades(0.9, 10)
            temperature = either((0.3, cold), (0.45, decades(1e5, 1.2e9)), (0.25, temperature))
            tau *= decades(1, 7)
            fastest = min(4800 * float(thermal_speed(temperature)), 3.6e4)
        if has_lines:
            tau = either((0.93, decades(10, 2e14)), (0.07, tau))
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
            absorption *= either((0.8, 1), (0.2, 0))

        small = decades(min(0.03 / tau, 1e-3), 1)
        cavity = either((0.35, uniform()), (0.25, 1 - decades(1e-4, 1)), (0.3, small), (0.1, 1))
        size = either((0.4, uniform()), (0.42, small), (0.06, 1 - decades(1e-3, 0.3)), (0.12, 1))
        geometry = either((0.16, 0), (0.46, 1), (0.38, 2))
        lines = self.lines(data, temperature, tau) if has_lines else Lines(*np.zeros((3, 0)))
        recoil = either((0.9, 1), (0.1, 0))
        far = either((0.92, 1), (0.06, 0), (0.02, uniform()))  # a list may lack those lines
        factors = np.array([1, 1, far]) @ line_groups(lines.velocity)
        lines = replace(lines, strength=factors * lines.strength)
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
            recoil,
            *depths,
        )
        return Point(*np.array(values)), lines

    def lines(self, data: AtomicData, temperature: float, tau: float) -> Lines:
        """Those of real gas, with each group somewhat changed, as other atomic data would."""
        gas = Cloud(column_HI=1, temperature=temperature, density_HI=self.decades(10, 1e9))
        lines = all_lines(gas, data)
        groups = line_groups(lines.velocity)
        strength = lines.strength * (
            np.exp(self._random.normal(0, self.either((0.75, 0.1), (0.25, 0.4)), 3)) @ groups
        )
        depth = self.either(
            (0.35, self.decades(3e-3, min(tau**0.4, 0.02 * tau))),
            (0.61, self.decades(3e-3, 0.02 * tau)),
            (0.04, self.decades(3e-3, 2e12)),
        )
        scale = min(depth, 2e12) / (groups[1] @ strength) / line_centre_cross_section(temperature)
        return replace(lines, strength=scale * strength)

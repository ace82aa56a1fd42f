"""The statistical equilibrium of the H₂ levels under spontaneous decay and collisions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from astropy.table import Table
from scipy.sparse.csgraph import connected_components

from atomic.errors import InputError
from atomic.h2.levels import Level, levels_of, log_boltzmann, normalised
from atomic.plumbing.quantities import Floats


@dataclass(frozen=True, eq=False)
class Molecule:
    """Levels, and transitions from (``v_upper``, ``J_upper``) to (``v_lower``, ``J_lower``).

    A level is included only if the collision rates for H list it. The upward rates follow from
    detailed balance.
    """

    energies: Table  # v, J and energy (cm⁻¹)
    decays: Table  # A (1/s); the rows of one transition add up
    hydrogen: Table  # temperature (K) and rate (cm³/s), a row for each transition and temperature
    helium: Table | None = None  # likewise

    @cached_property
    def levels(self) -> Table:
        """The levels that take part, from the lowest up."""
        reached = {*levels_of(self.hydrogen, "_upper"), *levels_of(self.hydrogen, "_lower")}
        known = levels_of(self.energies)
        if missing := sorted(reached - set(known)):
            v, J = missing[0]
            raise InputError(f"the rates for H have v = {v}, J = {J}, which the H2 levels lack")
        if (0, 0) not in reached:
            raise InputError("the rates for H must reach the ground level, v = 0 and J = 0")
        levels = self.energies[[level in reached for level in known]]
        return levels[np.argsort(levels["energy"])]

    @property
    def temperature_range(self) -> tuple[float, float]:
        """The temperatures (K) that the rates of all partners cover."""
        covered = [t["temperature"] for t in (self.hydrogen, self.helium) if t is not None]
        return float(max(map(np.min, covered))), float(min(map(np.max, covered)))

    def departures(self, temperature: float, hydrogen: Floats, helium: Floats) -> Floats:
        """Return each level's population over its value in LTE, along a new last axis.

        If no transition connects two groups of levels, as with ortho- and para-H₂ in the absence of
        reactive collisions, the groups' total populations keep the ratio that they have in LTE.
        """
        coldest, hottest = self.temperature_range
        if not coldest <= temperature <= hottest:
            raise InputError(f"the H2 rates cover {coldest:g}–{hottest:g} K, not {temperature:g} K")
        log_weight = log_boltzmann(self.levels, np.array([temperature]))[0]
        upward = np.exp(log_weight[None, :] - log_weight[:, None])
        rates = self._decay_matrix
        for density, curves in zip((hydrogen, helium), self._curves, strict=True):
            down = np.zeros_like(upward)
            for pair, (log_T, log_rate) in curves.items():
                down[pair] = np.exp(np.interp(np.log(temperature), log_T, log_rate))
            rates = rates + np.multiply.outer(density, down + down.T * upward)
        count, group = connected_components(rates.reshape(-1, *upward.shape).min(axis=0) > 0)
        result = np.empty(rates.shape[:-1])
        for members in (np.flatnonzero(group == number) for number in range(count)):
            shares = _steady_state(rates[..., members[:, None], members])
            result[..., members] = shares / normalised(log_weight[members])
        return result

    @cached_property
    def _decay_matrix(self) -> Floats:
        rows, pairs = self._pairs(self.decays, "A-values")
        matrix = np.zeros((len(self.levels),) * 2)
        np.add.at(matrix, tuple(pairs.T), np.asarray(self.decays["A"])[rows])
        return matrix

    @cached_property
    def _curves(self) -> list[dict[tuple[int, int], tuple[Floats, Floats]]]:
        """For H and for He, each transition's ln T and ln rate."""
        partners = {"H": self.hydrogen, "He": self.helium}
        return [{} if t is None else self._curves_of(t, name) for name, t in partners.items()]

    def _curves_of(self, table: Table, name: str) -> dict[tuple[int, int], tuple[Floats, Floats]]:
        rows, pairs = self._pairs(table, f"rates for {name}")
        temperature, rate = (np.asarray(table[key])[rows] for key in ("temperature", "rate"))
        order = np.lexsort((temperature, *pairs.T))
        starts = np.flatnonzero(np.any(np.diff(pairs[order], axis=0), axis=1)) + 1
        ends = [np.min(table["temperature"]), np.max(table["temperature"])]
        curves = {}
        for own in np.split(order, starts):
            upper, lower = pairs[own[0]].tolist()
            transition = f"the rate for {name} from {self._name(upper)} to {self._name(lower)}"
            if temperature[own[[0, -1]]].tolist() != ends:
                raise InputError(f"{transition} must cover {ends[0]:g}–{ends[1]:g} K as others do")
            if (lower, upper) in curves:
                raise InputError(f"{transition} is given both ways: keep the downward rates only")
            if rate[own].any():
                floor = np.finfo(float).eps * rate[own].max()
                curves[upper, lower] = (
                    np.log(temperature[own]),
                    np.log(np.where(rate[own] > 0, rate[own], floor)),
                )
        return curves

    def _pairs(self, table: Table, what: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows between levels that take part, and their upper and lower levels."""
        index = {level: number for number, level in enumerate(levels_of(self.levels))}
        ends = [[index.get(x, -1) for x in levels_of(table, end)] for end in ("_upper", "_lower")]
        pairs = np.array(ends).T
        rows = np.flatnonzero(np.all(pairs >= 0, axis=1))
        if not rows.size:
            raise InputError(f"the {what} join none of the levels that the rates for H have")
        # A few transitions may seem to go upward, because our approximate energies put two close
        # levels in the wrong order. If most do, the file's columns are swapped.
        if np.mean(pairs[rows, 0] <= pairs[rows, 1]) > 0.75:
            raise InputError(f"the {what} run upward: give the upper level first")
        return rows, pairs[rows]

    def _name(self, number: int) -> Level:
        return levels_of(self.levels)[number]


def _steady_state(rates: Floats) -> Floats:
    """Return the equilibrium populations, where rates[i, j] is the rate from level i to level j.

    Levels are eliminated from the top without a subtraction (Grassmann, Taksar & Heyman 1985), so
    that a population of 1e-60 is as exact as the ground level's.
    """
    rates = rates.copy()
    for top in range(rates.shape[-1] - 1, 0, -1):
        rates[..., :top, top] /= rates[..., top, :top].sum(axis=-1, keepdims=True)
        rates[..., :top, :top] += rates[..., :top, top, None] * rates[..., top, None, :top]
    shares = np.ones(rates.shape[:-1])
    for level in range(1, rates.shape[-1]):
        shares[..., level] = np.sum(shares[..., :level] * rates[..., :level, level], axis=-1)
    return shares / shares.sum(axis=-1, keepdims=True)

"""The atomic data as the table reads them: a few constants, and a row per step of temperature."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from atomic.dataset import AtomicData, as_boltzmann_factor, load_atomic_data
from atomic.h2.departure import COEFFICIENTS, departure
from atomic.h2.lines import H2Lines
from atomic.partners import PARTNER_DENSITIES
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.destruction import Mask, cloud_colliders
from cloudmodel.table.points import line_groups
from cloudmodel.validity.atomic_data import short_list

RATE_DENSITIES = tuple(dict.fromkeys(PARTNER_DENSITIES.values()))  # protons and electrons share one
# For each group of H₂ lines: the logarithm of its strength in LTE is intercept + slope/T, and the
# coefficients of its departure from LTE follow.
GROUP_COLUMNS = 2 + len(COEFFICIENTS)
# A row has the rates, the three groups, and 1 if the networks know this pattern of lines.
COLUMNS = len(RATE_DENSITIES) + 3 * GROUP_COLUMNS + 1

# 1 for the columns that are linear in ln T, and 0 for those that are constant within a step.
SLOPING = np.array([1] * len(RATE_DENSITIES) + ([0, 0] + [1] * len(COEFFICIENTS)) * 3 + [0], float)

_SAME_LINE = 3.0  # km/s
# How far the lines may be from the built-in ones: within a group, and between the groups.
_MOST_REDISTRIBUTED, _MOST_FACTOR = 0.15, 2.0
_FAINT = 1e-130
_ALWAYS_LTE = np.array([1e50, 1e50, 1e50, 0, 0, 0, 0, 0])


class Constants(NamedTuple):
    """What does not depend on the temperature."""

    coldest: float
    hottest: float
    steps_per_fold: float  # of the temperature
    dust: float
    raman: float
    per_hottest_collision: float  # 1/K
    lte_data: float  # 1 for data without collision rates of H₂
    short_list: float
    absorbs: float  # 1 if the lines lie at their wavelengths, and 0 if they are a p_d
    # Each group's weight in the p_d at line centre, over its strength.
    central_near: float
    central_middle: float
    central_far: float


@dataclass(frozen=True, eq=False)
class AtomicRows:
    """The data at each temperature of their grid."""

    constants: Constants
    values: Floats  # [temperature, column]

    def row(self, position: Floats) -> Floats:
        """Return the columns at these positions on the grid."""
        step = np.minimum(position.astype(int), len(self.values) - 2)
        rises = SLOPING * (self.values[step + 1] - self.values[step])
        return np.moveaxis(self.values[step] + (position - step)[..., None] * rises, -1, 0)


def grid_position(temperature: Floats, constants: Constants) -> Floats:
    """Return where a temperature lies on the grid, in steps. Beyond it the end values hold."""
    return np.log(_held(temperature, constants) / constants.coldest) * constants.steps_per_fold


def group_strengths(
    gas: Cloud, constants: Constants, row: Sequence[Floats] | Floats
) -> tuple[list[Floats], list[Floats]]:
    """Return each group of lines' strength in LTE, and the factor by which it departs from that."""
    hydrogen, helium, molecules = cloud_colliders(gas)
    coldness = 1 / _held(gas.temperature, constants)
    in_lte, departures = [], []
    for first in range(len(RATE_DENSITIES), COLUMNS - 1, GROUP_COLUMNS):
        intercept, slope, *coefficients = row[first : first + GROUP_COLUMNS]
        in_lte.append(np.exp(intercept + slope * coldness))
        departures.append(departure(hydrogen, helium + molecules, *coefficients))
    return in_lte, departures


def _held(temperature: Floats, constants: Constants) -> Floats:
    """The nearest temperature on the grid."""
    return np.minimum(np.maximum(temperature, constants.coldest), constants.hottest)


@lru_cache(maxsize=16)
def atomic_rows(data: AtomicData) -> AtomicRows:
    """Return the rows of a set of atomic data."""
    temperature, lines = data.temperature, data.h2_lines
    absorbs = lines is not None and lines.has_wavelengths
    strengths, central, departures = _groups(data)
    logarithms = np.log(np.maximum(strengths, _FAINT))
    slopes = np.diff(logarithms) / np.diff(1 / temperature)
    intercepts = logarithms[:, :-1] - slopes / temperature[:-1]

    def by_step(values: Floats) -> Floats:
        return np.append(values, values[-1])

    partners = PARTNER_DENSITIES.items()
    rates = [sum(data.rates[p] for p, of in partners if of == name) for name in RATE_DENSITIES]
    columns = list(np.array(rates))
    for group in range(3):
        columns += [by_step(intercepts[group]), by_step(slopes[group]), *departures[group]]
    known = _is_known(lines, temperature) if lines is not None and absorbs else temperature > 0
    values = np.column_stack([*columns, by_step((known[1:] & known[:-1]).astype(float))])
    constants = Constants(
        temperature[0],
        temperature[-1],
        (len(temperature) - 1) / np.log(temperature[-1] / temperature[0]),
        data.dust_cross_section,
        data.raman_cross_section,
        0 if lines is None else 1 / lines.hottest,
        lines is None,
        short_list(data),
        absorbs,
        *central,
    )
    return AtomicRows(Constants(*map(float, constants)), values)


def _groups(data: AtomicData) -> tuple[Floats, Floats, Floats]:
    """Each group's strength in LTE, its share in the central p_d, and its departure's coefficients.

    A group of several lines takes the geometric mean of their coefficients.
    """
    lines, count = data.h2_lines, len(data.temperature)
    if lines is None:
        strengths = np.array([data.h2_line_destruction, np.zeros(count), np.zeros(count)])
        return strengths, np.ones(3), np.tile(_ALWAYS_LTE[:, None], (3, 1, count))
    if lines.has_wavelengths:
        members, weights = line_groups(lines.velocity), lines.weight
    else:
        members = 1.0 * (np.minimum(np.arange(len(lines.weight)), 2) == np.arange(3)[:, None])
        weights = lines.central_weight
    each = weights[:, None] * lines.share
    strengths = members @ each
    central = members @ (lines.central_weight * lines.share[:, -1]) / (strengths[:, -1] + _FAINT)
    shares = members[..., None] * (each + _FAINT) / (members @ (each + _FAINT) + 1e-300)[:, None]
    logarithms = np.log(np.maximum(lines.departure, 1e-60))
    return strengths, central, np.exp(np.einsum("glt,lct->gct", shares, logarithms))


def _is_known(lines: H2Lines, temperature: Floats) -> Mask:
    """Where these lines are close to the built-in ones, on which the networks were trained."""
    builtin = load_atomic_data("default")
    trained = builtin.h2_lines
    assert trained is not None
    shares = [as_boltzmann_factor(builtin, share, temperature) for share in trained.share]
    theirs = trained.weight[:, None] * shares + _FAINT
    own = lines.weight[:, None] * lines.share
    distance = np.abs(lines.velocity - trained.velocity[:, None])
    matched = ((distance < _SAME_LINE) & (distance == distance.min(axis=0))) @ own

    groups = line_groups(trained.velocity)
    totals = line_groups(lines.velocity) @ own
    factors = totals / (groups @ theirs)
    shared = groups @ np.minimum(matched, theirs * (groups.T @ factors))
    alike = np.all(shared >= (1 - _MOST_REDISTRIBUTED) * totals, axis=0)
    near, middle, far = factors
    return (
        alike & (np.maximum(near, far) <= _MOST_FACTOR * middle) & (middle <= _MOST_FACTOR * near)
    )

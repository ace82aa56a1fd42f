"""The compiled pass from a cloud's fields to M_F: checks, p_d, τ_abs, limits and the lookup."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from atomic.dataset import AtomicData, log_line_destruction
from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel import (
    absorption,
    atomic_limits,
    destruction,
    line,
    parameters,
    turbulence,
    validity,
)
from cloudmodel.cloud import FIELDS
from cloudmodel.table.elementary import (
    KERNEL_OPTIONS,
    clip,
    exp,
    inlined,
    inverse_cbrt,
    log,
    prefetch,
)
from cloudmodel.table.reduced import lookup
from cloudmodel.table.reduced.lookup import BLOCK, in_domain, locate, sum_lanes

# The kernel's inputs are a cloud's fields, then a p_d and a τ_abs that replace the cloud's own
# unless they are NOT_GIVEN.
INPUTS = (*FIELDS.values(), parameters.DESTRUCTION_PROBABILITY, parameters.ABSORPTION_DEPTH)
NOT_GIVEN = -1.0
# A cloud's flags have one bit for each limit that it is past, and UNSERVED if the table cannot
# give its M_F.
LIMITS = validity.THEORY_LIMITS + atomic_limits.ATOMIC_LIMITS[:2]
UNSERVED = 1 << len(LIMITS)

_INPUT_COUNT, _FIELD_COUNT = len(INPUTS), len(FIELDS)
_SHARE, _FLOATS_PER_LINE = math.ceil(BLOCK / _INPUT_COUNT), 8
_LOWEST = np.array([f.minimum + math.ulp(0) * f.exclusive_minimum for f in FIELDS.values()])
_HIGHEST = np.array([min(f.maximum, np.finfo(float).max) for f in FIELDS.values()])

_ROWS = {field.name: lookup.LOOKUP_END + row * BLOCK for row, field in enumerate(INPUTS)}
_FIRST_INPUT = lookup.LOOKUP_END
_COLUMN_HI, _COLUMN_H2, _COLUMN_HII = (_ROWS[f"column_{x}"] for x in ("HI", "H2", "HII"))
_DENSITY_HI, _DENSITY_H2 = _ROWS["density_HI"], _ROWS["density_H2"]
_TEMPERATURE, _DUST_TO_GAS, _SIZE = _ROWS["temperature"], _ROWS["dust_to_gas"], _ROWS["source_size"]
_VELOCITY, _MACH, _DRIVING = _ROWS["velocity"], _ROWS["mach"], _ROWS["driving"]
_REDSHIFT = _ROWS["redshift"]
_GIVEN_DESTRUCTION, _GIVEN_ABSORPTION = _ROWS["destruction_probability"], _ROWS["absorption_depth"]
_INTERVAL, _COLLISIONS, _LINE_INTERCEPT, _LINE_SLOPE, _SCALE, _FLAGS, _BLOCK_END = (
    _FIRST_INPUT + (_INPUT_COUNT + row) * BLOCK for row in range(7)
)

# The atomic data as one flat array: a header, then a row for each interval of temperature.
RATE_DENSITIES = tuple(dict.fromkeys(destruction.PARTNER_DENSITIES.values()))
_DENSITY_ROWS = tuple(_ROWS[name] for name in RATE_DENSITIES)
_COLDEST, _HOTTEST, _LOG_COLDEST, _PER_LOG, _LAST_INTERVAL, _DUST, _RAMAN, _HEADER = range(8)
_ROW = 2 * len(RATE_DENSITIES) + 2
# Far below anything that matters, yet far from subnormal numbers, which are slow.
LEAST_LOG_LINES = -300.0

_clumping_factor = inlined(turbulence.clumping_factor)
_cross_section = inlined(line.line_centre_cross_section)
_voigt_parameter = inlined(line.voigt_parameter)
_recoil_parameter = inlined(line.recoil_parameter)
_two_photon_probability = inlined(destruction.two_photon_probability)
_dust_depth = inlined(absorption.dust_depth)
_raman_depth = inlined(absorption.raman_depth)
_past_theory = inlined(validity.past_theory)
_lacks_molecular_ratio = inlined(atomic_limits.lacks_molecular_ratio)


def rates_by_density(data: AtomicData) -> Floats:
    """Return a row of rates for each of RATE_DENSITIES: protons and electrons share one."""
    partners = destruction.PARTNER_DENSITIES.items()
    return np.array([sum(data.rates[p] for p, of in partners if of == n) for n in RATE_DENSITIES])


@lru_cache(maxsize=16)
def packed_atomic_data(data: AtomicData) -> Floats:
    """Return the atomic data as the kernel reads them."""
    temperature, rates, lines = data.temperature, rates_by_density(data), log_line_destruction(data)
    coldest, hottest = temperature[[0, -1]]
    per_log = (len(temperature) - 1) / np.log(hottest / coldest)
    header = [coldest, hottest, np.log(coldest), per_log, len(temperature) - 2]
    header += [data.dust_cross_section, data.raman_cross_section]
    slope = np.diff(lines) / np.diff(1 / temperature)
    rows = np.vstack([rates[:, :-1], np.diff(rates), lines[:-1] - slope / temperature[:-1], slope])
    packed = np.concatenate([header, rows.T.ravel()])
    packed.flags.writeable = False
    return packed


@inlined
def _look_up_rates(block: Floats, count: int, atomic: Floats) -> None:
    coldest, hottest, last = atomic[_COLDEST], atomic[_HOTTEST], atomic[_LAST_INTERVAL]
    log_coldest, per_log = atomic[_LOG_COLDEST], atomic[_PER_LOG]
    for i in range(count):
        temperature = clip(block[_TEMPERATURE + i], coldest, hottest)
        block[_INTERVAL + i] = (log(temperature) - log_coldest) * per_log
    for i in range(count):
        interval = int(clip(block[_INTERVAL + i], 0.0, last))
        fraction, at = block[_INTERVAL + i] - interval, _HEADER + _ROW * interval
        collisions = 0.0
        for k in range(len(_DENSITY_ROWS)):
            rise = atomic[np.uint64(at + len(_DENSITY_ROWS) + k)]
            rate = atomic[np.uint64(at + k)] + fraction * rise
            collisions += rate * block[np.uint64(_DENSITY_ROWS[k] + i)]
        block[_COLLISIONS + i] = collisions
        block[_LINE_INTERCEPT + i] = atomic[np.uint64(at + _ROW - 2)]
        block[_LINE_SLOPE + i] = atomic[np.uint64(at + _ROW - 1)]


@inlined
def _reduce(block: Floats, count: int, atomic: Floats, recoil: float) -> None:
    """Fill the lookup's rows, the scale and the flags: ``transfer_parameters``, vectorised."""
    coldest, hottest = atomic[_COLDEST], atomic[_HOTTEST]
    dust, raman = atomic[_DUST], atomic[_RAMAN]
    for i in range(count):
        temperature, mach, driving = block[_TEMPERATURE + i], block[_MACH + i], block[_DRIVING + i]
        column_HI, column_H2 = block[_COLUMN_HI + i], block[_COLUMN_H2 + i]
        density_HI, density_H2 = block[_DENSITY_HI + i], block[_DENSITY_H2 + i]
        clumping = _clumping_factor(mach, driving)

        has_densities = (density_H2 > 0) & (density_HI > 0)
        molecules = density_H2 if has_densities else column_H2
        ratio = molecules / (density_HI if has_densities else column_HI)
        log_lines = block[_LINE_INTERCEPT + i]
        log_lines += block[_LINE_SLOPE + i] / clip(temperature, coldest, hottest)
        p_d = _two_photon_probability(clumping * block[_COLLISIONS + i], block[_REDSHIFT + i])
        p_d += ratio * exp(clip(log_lines, LEAST_LOG_LINES, 709.0))
        p_d = p_d if block[_GIVEN_DESTRUCTION + i] == NOT_GIVEN else block[_GIVEN_DESTRUCTION + i]
        depth = _dust_depth(
            dust, block[_DUST_TO_GAS + i], column_HI, column_H2, block[_COLUMN_HII + i]
        )
        depth += _raman_depth(raman, column_H2)
        depth = depth if block[_GIVEN_ABSORPTION + i] == NOT_GIVEN else block[_GIVEN_ABSORPTION + i]

        tau = _cross_section(temperature) * column_HI
        a_tau = _voigt_parameter(temperature) * tau
        # b goes as 1/a, and this saves a division.
        speed_ratio = block[_VELOCITY + i] * _voigt_parameter(temperature)
        speed_ratio *= 1 / (line.VOIGT_PARAMETER * line.THERMAL_SPEED)
        channels = inverse_cbrt(clumping)
        root = inverse_cbrt(a_tau * channels)
        width = a_tau * channels * root * root
        P = parameters.P_PER_DESTRUCTION * p_d * tau * channels
        x1 = 2 * parameters.FREQUENCY_SCALE * recoil * width * _recoil_parameter(temperature)
        gamma1 = parameters.GAMMA_PER_SPEED * speed_ratio * channels
        epsilon1 = parameters.EPSILON_PER_DEPTH * width * channels * depth
        block[lookup.SIZE + i], block[lookup.DESTRUCTION + i] = block[_SIZE + i], P
        block[lookup.RECOIL + i], block[lookup.FLOW + i] = x1, gamma1
        block[lookup.DUST + i], block[_SCALE + i] = epsilon1, width * channels

        thin, fast, dusty, turbulent, destructive = _past_theory(
            a_tau, speed_ratio, depth, driving * mach, p_d
        )
        beyond = (temperature < coldest) | (temperature > hottest)
        no_ratio = _lacks_molecular_ratio(density_H2, density_HI, column_H2)
        # The cube roots need normal floats.
        served = in_domain(P, x1, gamma1, epsilon1) & (a_tau > 1e-200) & (clumping < 1e200)
        served &= (a_tau < 1e200) & (P >= 0) & (epsilon1 >= 0)
        flags = thin + 2 * fast + 4 * dusty + 8 * turbulent + 16 * destructive
        block[_FLAGS + i] = np.int32(
            flags + 32 * beyond + 64 * no_ratio + (0 if served else UNSERVED)
        )


@inlined
def _is_invalid(value: float, field: int) -> bool:
    return not (value >= _LOWEST[field]) & (value <= _HIGHEST[field])


@compiled(**KERNEL_OPTIONS)
def multiply_clouds(
    inputs: Any, recoil: float, atomic: Floats, table: Any, results: Floats, flag_counts: Any
) -> bool:
    """Fill `results` from INPUTS, each an array of its length or of length 1.

    An unserved cloud gets NaN, and ``flag_counts[flags]`` counts the flagged ones. Returns
    whether all fields were valid: the arrays of a Cloud can change after it has checked them.
    """
    block, singles = np.empty(_BLOCK_END), np.empty(lookup.SINGLES_END, np.float32)
    invalid = False
    for start in range(0, len(results), BLOCK):
        count = min(BLOCK, len(results) - start)
        for row in range(_INPUT_COUNT):
            values, at = inputs[row], _FIRST_INPUT + row * BLOCK
            if len(values) > 1:
                for i in range(count):
                    block[np.uint64(at + i)] = values[np.uint64(start + i)]
            elif start == 0:
                for i in range(count):
                    block[np.uint64(at + i)] = values[0]
            if row < _FIELD_COUNT and (len(values) > 1 or start == 0):
                for i in range(count):
                    invalid |= _is_invalid(block[np.uint64(at + i)], row)
        _look_up_rates(block, count, atomic)
        _reduce(block, count, atomic, recoil)
        locate(block, singles, count)
        # The next block arrives from memory, a row at a time, while this one's lanes are summed.
        for row in range(_INPUT_COUNT):
            values = inputs[row]
            for i in range(start + BLOCK, min(start + 2 * BLOCK, len(values)), _FLOATS_PER_LINE):
                prefetch(values, i)
            sum_lanes(block, singles, row * _SHARE, min((row + 1) * _SHARE, count), table)
        flagged = False
        for i in range(count):
            multiplier = block[_SCALE + i] * block[lookup.RESULT + i]
            results[np.uint64(start + i)] = multiplier if block[_FLAGS + i] < UNSERVED else np.nan
            flagged |= block[_FLAGS + i] > 0
        for i in range(count if flagged else 0):
            flag_counts[np.uint64(block[_FLAGS + i])] += 1
    return not invalid


@compiled(**KERNEL_OPTIONS)
def multiply_cloud(fields: Any, atomic: Floats, table: Any) -> tuple[float, int]:
    """Return one cloud's M_F and flags, from a tuple of its fields. A bad field gives UNSERVED."""
    block, singles = np.empty(_BLOCK_END), np.empty(lookup.SINGLES_END, np.float32)
    for row in range(_FIELD_COUNT):
        if _is_invalid(fields[row], row):
            return math.nan, UNSERVED
        block[_FIRST_INPUT + row * BLOCK] = fields[row]
    block[_GIVEN_DESTRUCTION] = block[_GIVEN_ABSORPTION] = NOT_GIVEN
    count = np.int64(1)
    _look_up_rates(block, count, atomic)
    _reduce(block, count, atomic, 1.0)
    locate(block, singles, count)
    sum_lanes(block, singles, np.int64(0), count, table)
    return block[_SCALE] * block[lookup.RESULT], int(block[_FLAGS])

"""Measure the table against the solver, on clouds that had no part in building it.

These are drawn as a user would describe them, and share nothing with ``sampling``.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.from_mass import HELIUM_PER_HYDROGEN
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import WIDEST_LINE
from cloudmodel.table import formulas
from cloudmodel.table.clouds import in_numpy, table_limits
from cloudmodel.table.features import FLOOR
from cloudmodel.table.network import Networks
from cloudmodel.table.points import LEAST_FILLED_CAVITY
from cloudmodel.transfer.clouds import solve_each
from cloudmodel.validity.methods import CHECKED_TEMPERATURES, FASTEST, MOST_DEPTH, quietly

SAMPLES = ("checked range", "given losses", "ordinary", "extreme")
OUTLIER = 0.15
SEED = 2026  # of the reported samples. Try out features and sizes on others.


def sample(name: str, count: int, seed: int) -> tuple[Cloud, Options]:
    """Return random clouds of one of the SAMPLES, and the options that go with them."""
    random = np.random.default_rng([seed, SAMPLES.index(name), 2**31])

    def decades(low: float | Floats, high: float | Floats, share: float = 1.0) -> Floats:
        """Log-uniform for this share of the clouds, and 0 for the rest."""
        values = np.exp(random.uniform(np.log(low), np.log(high), count))
        return values * (random.random(count) < share)

    def mixed(*choices: float | Floats) -> Floats:
        return np.choose(random.integers(len(choices), size=count), np.broadcast_arrays(*choices))

    uniform, sign = random.random(count), mixed(-1.0, 1.0)
    if name == "ordinary":  # star-forming clouds, and the shells around their HII regions
        temperature, column, density = decades(10, 1e4), decades(1e19, 1e24), decades(10, 1e7)
        kind = random.random(count)
        ratio, is_shell = decades(1e-6, 10, 0.7), kind < 0.7
        own = {
            "dust_to_gas": decades(1e-4, 1, 0.9),
            "velocity": np.where(is_shell, decades(1, 100), sign * decades(0.1, 30, 0.7)),
            "cavity": is_shell * (1 - decades(0.01, 0.7)),
            "source_size": ~is_shell * mixed(0.0, uniform),
            "source_width": mixed(0.0, 9.1, 9.1),
            "mach": decades(1, 30, 0.5),
            "cavity_column": (kind < 0.5) * decades(1e20, 5e22),
            "open_fraction": is_shell * decades(0.01, 0.9, 0.25),
        }
    else:
        temperature, fastest = decades(*CHECKED_TEMPERATURES), np.array(FASTEST)
        tau = decades(1e-2, MOST_DEPTH)
        if name == "extreme":  # the rest of what the table serves
            cold, hot = (
                decades(formulas.COLDEST_TABULATED, 10),
                decades(1e5, formulas.HOTTEST_TABULATED),
            )
            temperature, tau = mixed(cold, hot, temperature), decades(1e-2, formulas.MOST_TAU)
            speeds = formulas.MOST_THERMAL_SPEEDS * thermal_speed(temperature)
            fastest = np.minimum(speeds, formulas.FASTEST)
        column, density = tau / line_centre_cross_section(temperature), decades(1, 1e12, 0.7)
        ratio, geometry = decades(1e-6, 10, 0.5), mixed(0.0, 1.0, 1.0, 2.0, 2.0)
        own = {
            "dust_to_gas": np.minimum(decades(1e-5, 3, 0.7), 3e26 / column),
            "velocity": sign * mixed(decades(0.1, fastest, 0.7), fastest * random.random(count)),
            "cavity": (geometry == 1) * mixed(uniform, 1 - decades(1e-3, 1, 0.8), decades(1e-6, 1)),
            "source_size": (geometry == 2) * mixed(uniform, uniform, 1.0, decades(1e-8, 1)),
            "source_width": mixed(0.0, decades(0.5, 50), WIDEST_LINE * random.random(count)),
            "mach": decades(0.3, 50, 0.3),
        }
        is_roomy = own["cavity"] > LEAST_FILLED_CAVITY
        own["cavity_column"] = is_roomy * decades(1e18, 1e24, 0.4)
        own["open_fraction"] = is_roomy * mixed(
            0.0, 0.0, 0.0, decades(1e-3, 1), random.random(count)
        )
    ionised = decades(1e-6, 1, 0.5)
    cloud = _quiet_cloud(
        column_HI=column,
        temperature=temperature,
        column_H2=column * ratio,
        column_HII=column * ionised,
        density_HI=density,
        density_HeI=HELIUM_PER_HYDROGEN * density * (1 + 2 * ratio),
        density_H2=density * ratio,
        density_HII=density * ionised,
        driving=random.uniform(1 / 3, 1, count),
        redshift=random.uniform(0, 20, count),
        **own,
    )
    if name == "given losses":  # the checked range again, with far more than real gas has
        destruction = decades(1e-14, 1e-2, 0.7) * (cloud.cavity_column == 0)
        return cloud, Options(True, destruction, decades(1e-4, 1e3, 0.7))
    return cloud, Options()


def _quiet_cloud(**fields: Any) -> Cloud:
    with quietly():  # the extremes are meant
        return Cloud(**fields)


def solved(cloud: Cloud, options: Options) -> Floats:
    """Return the solver's M_F, without its warnings."""
    with quietly():
        return solve_each(cloud, load_atomic_data(), options, force_only=True)[0][0]


def errors(cloud: Cloud, options: Options, exact: Floats, networks: Networks) -> Floats:
    """Return the table's errors, relative to M_F + FLOOR. A cloud outside the table has NaN."""
    with quietly():
        tabulated, _ = in_numpy(cloud, load_atomic_data(), options, networks)
    return np.abs(tabulated - exact) / (exact + FLOOR)


def error_summary(networks: Networks, solutions: Sequence[Floats]) -> list[dict[str, Any]]:
    """Return rows of statistics of the error, given the solver's M_F for each of the SAMPLES.

    The ordinary clouds all count. Of the others, those that warn `rough` get a row of their own.
    """
    groups, rough = {}, np.zeros(0)
    for name, exact in zip(SAMPLES, solutions, strict=True):
        cloud, options = sample(name, len(exact), SEED)
        found = errors(cloud, options, exact, networks)
        is_rough = table_limits(cloud, load_atomic_data(), options)["rough"]
        groups[name] = found if name == "ordinary" else found[~is_rough]
        if name == "checked range":
            rough = found[is_rough]
    rows = []
    for name, found in (groups | {"rough": rough}).items():
        found = found[~np.isnan(found)]  # outside the table, users get the solver's own value
        if len(found):
            names = "median", "percentile_90", "percentile_99", "worst"
            row = dict(zip(names, np.percentile(found, [50, 90, 99, 100]), strict=True))
            rows.append(
                {"sample": name, "clouds": len(found), **row, "outliers": np.mean(found > OUTLIER)}
            )
    return rows

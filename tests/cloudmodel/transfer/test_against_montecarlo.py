"""The solver against Monte Carlo, which shares nothing with it but the description of the gas."""

import json

import numpy as np
import pytest
from against_montecarlo import STORED, differences
from problems import all_problems
from scipy.integrate import cumulative_trapezoid

from cloudmodel import transfer
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import simulate

TOLERANCE = 0.05
PROBLEMS = {name: one for group in all_problems().values() for name, one in group.items()}
SLOW_GROUPS = ("counterflows", "noisy profiles")


def compare(gas, photons, **options):
    """Check the totals, the force by radius and both spectra, and return Monte Carlo's result."""
    result, solution = simulate(gas, photons=photons, **options), transfer.solve(gas, **options)
    for name in "force_multiplier", "trapping_time":
        expected = getattr(result, name)
        assert getattr(result, f"{name}_error") < TOLERANCE / 2 * expected, "too few photons"
        assert getattr(solution, name) == pytest.approx(expected, rel=TOLERANCE), name
    for name in "escape_fraction", "destroyed_fraction", "absorbed_fraction":
        assert getattr(solution, name) == pytest.approx(getattr(result, name), abs=0.02), name
    if (binned := result.profiles) is not None:
        enclosed = transfer.profiles(gas, radius=binned.radius, **options).enclosed_force
        gap = np.abs(enclosed - binned.enclosed_force).max()
        assert gap < TOLERANCE * result.force_multiplier
    if result.escape_fraction * photons > 1000:
        for observed, binned in enumerate([result.spectrum, result.observed_spectrum]):
            smooth = transfer.spectrum(gas, observed=bool(observed), **options)
            step = binned.x[1] - binned.x[0]
            cumulative = cumulative_trapezoid(smooth.photons, smooth.x, initial=0)
            gap = (
                np.interp(binned.x + step / 2, smooth.x, cumulative)
                - binned.photons.cumsum() * step
            )
            assert np.abs(gap).max() < TOLERANCE * result.escape_fraction
    return result


@pytest.mark.parametrize(
    ("name", "photons"),
    [
        ("emitting region in a cold shell", 10_000),
        ("warm inside", 3000),
        ("cold inside", 3000),
        ("molecular 1e+20", 4000),
        ("molecular 1e+18", 20_000),
        ("wave 1", 5000),
        pytest.param("collapse with recoil", 1500, marks=pytest.mark.slow),
    ],
)
def test_a_fresh_run(name, photons):
    compare(PROBLEMS[name].gas, photons, **PROBLEMS[name].options)


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
def test_a_collapse_with_strong_recoil():
    # Recoil drags photons back into the line while the flow lifts them out of it. Within the
    # solver's domain that takes 5e5 scatterings each, and in colder gas far fewer.
    cloud = Cloud(column_HI=2e15, temperature=0.3, velocity=-0.3)
    result = compare(cloud, 2000)
    assert result.trapping_time > 1.3 * transfer.solve(cloud, recoil=False).trapping_time


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")  # of the H₂ data
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (group in SLOW_GROUPS))
        for group, problems in all_problems().items()
        for name in problems
    ],
)
def test_the_stored_runs(name):
    reference = json.loads(STORED.read_text())[name]
    gaps, _ = differences(PROBLEMS[name], reference)
    force = gaps["force_multiplier"]
    assert force.size < 0.03 + 2.5 * force.noise
    for shares in gaps.keys() & {"fates", "spectrum"}:
        assert gaps[shares].size < 0.03 + 2 * gaps[shares].noise, shares

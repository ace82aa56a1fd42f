"""Flows that turn round or jump, which the solver follows along rays.

flows.json has ten profiles with the Monte Carlo results of release 2: M_F, and the share of the
observed spectrum below some velocities.
"""

from dataclasses import astuple

import numpy as np
import pytest
from against_montecarlo import spectrum_gap, stored_flows
from problems import all_problems

from atomic.dataset import load_atomic_data
from cloudmodel import Cloud, Profile, ValidityWarning, transfer
from cloudmodel.physics.options import Options
from cloudmodel.transfer import solver
from cloudmodel.transfer.clouds import solve_one
from cloudmodel.transfer.outputs import emergent_light

FLOWS = list(stored_flows().values())


@pytest.mark.parametrize(
    "number", [pytest.param(n, marks=[pytest.mark.slow] * (n in (1, 6, 8))) for n in range(10)]
)
def test_force_and_spectrum_are_those_of_monte_carlo(number):
    problem, row = FLOWS[number]
    allowed = 0.03 * row["force_multiplier"] + 2 * row["force_multiplier_error"]
    assert transfer.solve(problem.gas).force_multiplier == pytest.approx(
        row["force_multiplier"], abs=allowed
    )
    assert spectrum_gap(problem, row) < 0.03 + 1 / np.sqrt(row["photons"])


def test_the_velocity_of_a_vacuum_changes_nothing():
    def with_vacuum_at(inside, between, outside):
        return Profile(
            radius=[0, 0.3, 0.3, 0.4, 0.4, 0.7, 0.7, 0.8, 0.8, 1],
            density_HI=[0, 0, 0.01, 0.01, 0, 0, 0.003, 0.003, 0, 0],
            temperature=1000,
            velocity=[0, inside, 8, 10, between, -between, 12, 14, outside, outside],
            source_width=9.1,
        )

    gases = with_vacuum_at(0, 0, 0), with_vacuum_at(-200, 70, 500)
    assert astuple(transfer.solve(gases[0])) == astuple(transfer.solve(gases[1]))
    one, other = (transfer.spectrum(gas, observed=True) for gas in gases)
    np.testing.assert_array_equal(one.photons, other.photons)


def test_a_thin_fast_sphere_has_a_positive_spectrum_before_any_scaling():
    cloud = Cloud(column_HI=1e15, temperature=1e4, velocity=100)
    solved = solve_one(cloud, load_atomic_data(), Options(), (1.3, 2.0), "spectrum")
    _, photons, doubt = emergent_light(solved.smooth.radiation, 0.0)
    assert photons.min() >= 0 and doubt < 0.005
    assert photons.sum() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "fields",
    [
        {"column_HI": 1e20, "source_size": 1},
        {"column_HI": 1e22, "cavity": 0.9, "velocity": 20, "dust_to_gas": 0.01},
        {"column_HI": 1e18, "cavity": 0.5, "cavity_column": 1e21, "open_fraction": 0.1},
    ],
)
def test_rays_and_moments_agree_where_both_hold(fields, monkeypatch):
    cloud = Cloud(temperature=1000, **fields)
    by_moments = astuple(transfer.solve(cloud))
    monkeypatch.setattr(solver, "needs_rays", lambda medium: True)
    np.testing.assert_allclose(astuple(transfer.solve(cloud)), by_moments, rtol=0.02, atol=0.005)


@pytest.mark.slow
def test_velocity_noise_that_decides_the_force_warns():
    """Monte Carlo's M_F is 5% above the solver's for the first, and agrees for the second."""
    noisy = all_problems()["noisy profiles"]
    with pytest.warns(ValidityWarning, match="has not converged"):
        transfer.solve(noisy["noisy in all, over 1 rows"].gas)
    transfer.solve(noisy["two phases, over 1 rows"].gas)

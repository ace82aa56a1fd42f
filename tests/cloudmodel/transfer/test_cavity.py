"""The solver for a shell with holes, or around an HII region.

hii.csv is from the solver of release 2, on a Profile of the same gas. holes.csv is from an
independent Monte Carlo without core-skipping. Both have recoil and no destruction.
"""

import numpy as np
import pytest

from atomic.dataset import load_atomic_data
from cloudmodel import Cloud, InputError, Profile, force_multiplier, transfer

LOSSLESS = {"destruction_probability": 0, "absorption_depth": 0}
THICK = {"column_HI": 1e25, "temperature": 1e4, "cavity": 0.95}


def test_hii_regions(reference_clouds):
    rows, clouds = reference_clouds("hii.csv")
    found = transfer.solve(clouds, destruction_probability=0)
    np.testing.assert_allclose(found.force_multiplier, rows["force_multiplier"], rtol=0.03)
    np.testing.assert_allclose(found.escape_fraction, rows["escape_fraction"], atol=0.01)


def test_holes(reference_clouds):
    rows, clouds = reference_clouds("holes.csv")
    found = transfer.solve(clouds, **LOSSLESS | {"absorption_depth": rows["absorption_depth"]})
    for name in "force_multiplier", "escape_fraction":
        allowed = 0.04 * rows[name] + 2 * rows[f"{name}_error"]
        assert np.all(np.abs(getattr(found, name) - rows[name]) < allowed)


@pytest.mark.parametrize("depth", [0.01, 0.03])
def test_dust_in_the_cavity_of_a_thick_shell_sets_the_force(depth):
    dust = depth / (1e21 * load_atomic_data().dust_cross_section)
    shell = Cloud(**THICK | {"temperature": 100}, cavity_column=1e21, dust_to_gas=dust)
    found = transfer.solve(shell, recoil=False, **LOSSLESS)
    assert found.force_multiplier == pytest.approx(1 / depth, rel=0.03)


def test_holes_in_a_thick_shell_set_the_force():
    h = np.array([0.03, 0.1, 0.5, 0.9, 1])
    found = transfer.solve(Cloud(**THICK, open_fraction=h), **LOSSLESS).force_multiplier
    np.testing.assert_allclose(
        found, (1 - h) * (5 / 3 + 4 * (1 - h) / (3 * h)), rtol=0.03, atol=1e-9
    )


def test_holes_in_a_shell_of_dust_let_their_share_of_the_light_through():
    holes, cavity, depth = 0.3, 0.4, 2.0
    shell = Cloud(column_HI=0, temperature=100, cavity=cavity, open_fraction=holes)
    found, stopped = transfer.solve(shell, absorption_depth=depth), (1 - holes) * -np.expm1(-depth)
    time = cavity + (1 - cavity) * (holes + stopped / depth)
    expected = pytest.approx([stopped, 1 - stopped, time], rel=1e-6)
    assert [found.force_multiplier, found.escape_fraction, found.trapping_time] == expected


@pytest.mark.parametrize("cavity_column", [0, 1e21])
def test_profiles_hold_the_photons_that_fly_through_holes(cavity_column):
    gas = {"cavity": 0.3, "velocity": 20, "cavity_column": cavity_column, "open_fraction": 0.4}
    shell = Cloud(column_HI=1e20, temperature=100, dust_to_gas=0.1, **gas)
    solution, inside = transfer.solve(shell), transfer.profiles(shell)
    time = np.trapezoid(inside.radius**2 * inside.energy_density, inside.radius)
    assert time == pytest.approx(solution.trapping_time, rel=0.03)
    assert inside.enclosed_force[-1] == pytest.approx(solution.force_multiplier, rel=0.01)


def test_the_ions_of_a_profile_hold_dust():
    ions = Profile(radius=[0, 1], density_HI=0, density_HII=300, dust_to_gas=1, temperature=1e4)
    depth = 300 * 3.0857e18 * load_atomic_data().dust_cross_section
    assert transfer.solve(ions).escape_fraction == pytest.approx(np.exp(-depth), rel=1e-4)


@pytest.mark.parametrize("method", ["series", "fit"])
@pytest.mark.parametrize(("name", "value"), [("cavity_column", 1e21), ("open_fraction", 0.1)])
def test_the_diffusion_theory_refuses_them(method, name, value):
    with pytest.raises(InputError, match=f"has no {name}"):
        force_multiplier(Cloud(**THICK, **{name: value}), method)

import math
from dataclasses import replace

import numpy as np
import pytest

from cloudmodel import Cloud, InputError, Profile, ValidityWarning, explain, force_multiplier

BASE = {"column_HI": 1e22, "temperature": 100}


@pytest.mark.filterwarnings("ignore:.*the diffusion theory.*25%")  # in turbulence
def test_the_factors_lead_from_the_ideal_cloud_to_the_real_one():
    cloud = Cloud(**BASE, dust_to_gas=0.01, density_HI=1e6, velocity=12.8, mach=10, driving=0.9)
    why = explain(cloud, "fit")
    assert why.ideal == pytest.approx(3.51 * (4.7e-3 * 5.88e-13 * 1e22) ** (1 / 3), rel=0.01)
    assert set(why.factors) == {"absorption", "destruction", "recoil", "velocity", "turbulence"}
    assert all(0 < factor < 1 for factor in why.factors.values())
    assert why.ideal * math.prod(why.factors.values()) == pytest.approx(why.force_multiplier)
    assert why.smooth == pytest.approx(force_multiplier(replace(cloud, mach=0), "fit"))
    assert "one realisation of the turbulence differs" in " ".join(str(why).split())


@pytest.mark.filterwarnings("ignore:.*the diffusion theory.*25%")  # in turbulence
def test_turbulence_alone_costs_the_papers_factor():
    why = explain(
        Cloud(**BASE, mach=10, driving=0.9), "fit", recoil=False, destruction_probability=0
    )
    assert why.factors == {"turbulence": pytest.approx(82 ** (-4 / 9))}  # Eq. 88


def test_a_shell_has_the_closed_forms_factor_for_its_cavity():
    shell = Cloud(column_HI=1e24, temperature=100, cavity=1)
    why = explain(shell, "transfer", recoil=False, destruction_probability=0)
    assert why.factors == {"cavity": pytest.approx(2.21 / 3.51, rel=0.01)}
    assert why.low < why.force_multiplier < why.high
    assert "turbulence" not in str(why)


def test_two_effects_share_what_they_mask():
    cloud = Cloud(**BASE, dust_to_gas=0.01, velocity=50)
    why = explain(cloud, "fit", recoil=False, destruction_probability=0)
    first = why.without["velocity"] / why.ideal
    last = why.force_multiplier / why.without["absorption"]
    assert first < 0.7 * last
    assert why.factors["absorption"] == pytest.approx(math.sqrt(first * last))


@pytest.mark.filterwarnings("ignore::atomic.ValidityWarning")
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "the CMB"),
        # At 100 K the rates are 3.4e-10, 2.6e-9 and 3.8e-4 cm³/s.
        ({"density_HI": 1e8, "density_HeI": 8e6}, "collisions with H"),
        ({"density_HI": 1e8, "density_HeI": 2e7}, "collisions with He"),
        ({"density_HI": 1e8, "density_HII": 1e3}, "collisions with protons"),
        ({"density_HI": 1e8, "density_H2": 1e8, "column_H2": 1e22}, "collisions with H2"),
        ({"density_HI": 1e8, "density_H2": 1e8, "temperature": 2000}, "the H2 lines"),
    ],
)
def test_the_leading_cause_of_destruction(fields, cause):
    assert explain(Cloud(**BASE | fields), "fit").destroyed_by == cause


def test_the_range_follows_the_rates_where_they_matter():
    # M_F falls as p_d^−⅓ at most, so a rate that is uncertain by 3 moves it by up to 44%.
    clouds = Cloud(column_HI=1e24, temperature=100, density_HeI=[0, 1e8])
    why = explain(clouds, "transfer", recoil=False)
    for spread in (why.high / why.force_multiplier, why.force_multiplier / why.low):
        assert 1 < spread[0] < 1.06
        assert 1.25 < spread[1] < 1.44 * 1.06
    assert why.to_table()["destroyed_by"].tolist() == ["the CMB", "collisions with He"]


def test_the_range_follows_the_rate_of_hydrogen():
    # At 10 K that rate is uncertain by a factor 2.3, and 2.3^⅓ = 1.32.
    why = explain(Cloud(column_HI=1e24, temperature=10, density_HI=1e9), "transfer", recoil=False)
    assert why.high / why.force_multiplier == pytest.approx(1.32 * 1.03, rel=0.05)
    assert why.force_multiplier / why.low == pytest.approx(1.32 / 0.97, rel=0.05)


def test_the_range_follows_the_dust_models():
    # The least opaque has 0.46 of the default's opacity, and on the plateau M_F goes as dust^−¼.
    why = explain(Cloud(column_HI=1e23, temperature=100, dust_to_gas=0.1), "transfer", recoil=False)
    assert why.high / why.force_multiplier == pytest.approx(1.03 * 0.46**-0.25, rel=0.03)


def test_the_range_of_the_papers_theory_reaches_the_truth():
    warm = Cloud(column_HI=1e21, temperature=8000, dust_to_gas=1)  # Monte Carlo gives 96 ± 3
    with pytest.warns(ValidityWarning) as caught:
        why = explain(warm, "fit")
    assert len(caught) == 1
    assert why.low <= why.force_multiplier < 50 < 96 < why.high


def test_a_cloud_without_gas_has_nothing_to_explain():
    why = explain(Cloud(column_HI=0, temperature=100, velocity=10), "transfer")
    assert why.force_multiplier == why.ideal == 0
    np.testing.assert_array_equal(list(why.factors.values()), 1)


def test_a_profile_is_refused():
    with pytest.raises(InputError, match="needs a Cloud, not a Profile"):
        explain(Profile(radius=[0, 1], density_HI=1, temperature=100))


def test_the_hii_region_and_the_holes_are_effects_of_their_own():
    inside = {"cavity_column": 1e21, "open_fraction": 0.1}
    shell = Cloud(column_HI=1e25, temperature=1e4, cavity=0.95, dust_to_gas=0.01, **inside)
    lossless = {"recoil": False, "destruction_probability": 0, "absorption_depth": 0}
    why = explain(shell, "transfer", **lossless)
    assert set(why.factors) == {"cavity", "hii_region", "holes"}
    assert why.ideal * math.prod(why.factors.values()) == pytest.approx(why.force_multiplier)
    # Each alone has a closed form: 1/τ for the region's dust, and (1 − h)[5/3 + 4(1 − h)/3h].
    assert why.without["holes"] == pytest.approx(1 / 9.41e-3, rel=0.1)
    assert why.without["hii_region"] == pytest.approx(12.3, rel=0.03)
    # The cavity comes first in every order, so its factor is that of an empty, closed shell.
    assert why.factors["cavity"] == pytest.approx(2.22 / 3.51, rel=0.02)
    assert why.to_table().colnames[-2:] == ["factor_hii_region", "factor_holes"]


@pytest.mark.filterwarnings("ignore::atomic.ValidityWarning")
@pytest.mark.parametrize(("column_H2", "is_said"), [(1e20, False), (1e23, True)])
def test_a_molecular_cloud_is_told_where_its_dust_sits(column_H2, is_said):
    why = explain(Cloud(**BASE, column_H2=column_H2, dust_to_gas=1), "fit")
    assert ("Leave out any H2" in " ".join(str(why).split())) == is_said

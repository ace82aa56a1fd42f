"""The shipped networks: that they fit this code, and match the solver and other codes."""

import json

import numpy as np
import pytest

from cloudmodel import (
    Cloud,
    InputError,
    ValidityWarning,
    force_multiplier,
    limits,
    load_atomic_data,
)
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.table import network
from cloudmodel.table.building import accuracy
from cloudmodel.table.building.sampling import solver_fingerprint
from cloudmodel.table.features import FAR_LINE, MIDDLE_LINE, NEAR_LINE, Gates
from cloudmodel.table.regimes import REGIMES
from lyafeedback.config.layers import default_config


def test_shipped_networks_are_not_stale():
    """The solver, the built-in H₂ lines or the sampling have changed: rebuild the table."""
    with np.load(network.shipped_file()) as file:
        np.testing.assert_allclose(
            solver_fingerprint(), file["solver_fingerprint"], rtol=3e-3, atol=1e-4
        )


def test_shipped_networks_were_made_with_the_default_settings():
    with np.load(network.shipped_file()) as file:
        settings = json.loads(file["settings"].item())
    assert settings.items() <= default_config()["multiplier_table"].items() and len(settings) == 4


def test_features_know_the_built_in_lines():
    velocity = load_atomic_data().h2_lines.velocity
    np.testing.assert_allclose([NEAR_LINE, MIDDLE_LINE, FAR_LINE], velocity[[0, 1, 6]], atol=0.06)


def test_weights_of_the_regimes_add_up_to_one():
    gates = Gates(*np.random.default_rng(0).random((len(Gates._fields), 100)))
    np.testing.assert_allclose(sum(regime.share(gates) for regime in REGIMES), 1)


@pytest.mark.filterwarnings("ignore:velocity is .* implausible")
@pytest.mark.parametrize("name", accuracy.SAMPLES)
def test_table_matches_the_solver(name):
    clouds = accuracy.sample(name, 60, seed=1)
    errors = accuracy.errors(*clouds, accuracy.solved(*clouds), network.shipped_networks())
    is_rough = limits(clouds[0], **vars(clouds[1]))["rough"]
    assert np.median(errors[~is_rough]) < 0.015 and np.mean(errors[~is_rough] > 0.06) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "median", "nearly_all"), [("ordinary", 0.007, 0.035), ("checked range", 0.01, 0.06)]
)
def test_table_matches_the_solver_on_2000_clouds(name, median, nearly_all):
    clouds = accuracy.sample(name, 2000, seed=2)
    errors = accuracy.errors(*clouds, accuracy.solved(*clouds), network.shipped_networks())
    quiet = errors[~limits(clouds[0])["rough"]]
    counted = errors if name == "ordinary" else quiet
    assert np.median(counted) < median
    # One in a thousand gives at most six of 2000, in all but one sample of 200.
    assert np.sum(quiet > accuracy.OUTLIER) <= 6
    assert np.percentile(counted, 99) < nearly_all


def test_table_matches_the_references_for_hii_regions(reference_clouds):
    rows, clouds = reference_clouds("hii.csv")
    found = force_multiplier(clouds, destruction_probability=0)
    np.testing.assert_allclose(found, rows["force_multiplier"], rtol=0.08)


@pytest.mark.parametrize("row", range(6))
def test_table_matches_the_references_for_holes(reference_clouds, row):
    rows, clouds = reference_clouds("holes.csv")
    depth, expected = rows["absorption_depth"][row], rows["force_multiplier"][row]
    found = force_multiplier(clouds[row], destruction_probability=0, absorption_depth=depth)
    assert abs(found - expected) < 0.08 * expected + 2 * rows["force_multiplier_error"][row]


def test_h2_lines_make_an_extended_source_rough_if_they_or_the_cloud_are_very_thick():
    gas = {"temperature": [3000, 3000, 520, 520], "column_HI": [1e22, 1e22, 1e26, 1e24]}
    clouds = Cloud(
        **gas, column_H2=[1e23, 1e15, 1e24, 1e24], source_size=[[0.3], [0]], density_HI=1e8
    )
    assert limits(clouds)["rough"].tolist() == [[True, False, True, False], [False] * 4]


def test_a_small_cavity_is_rough_only_with_an_hii_region_or_holes():
    fields = {"cavity_column": [0, 1e20, 0], "open_fraction": [0, 0, 0.1]}
    clouds = Cloud(column_HI=1e20, temperature=100, cavity=[[0.04], [0.06]], **fields)
    assert limits(clouds)["rough"].tolist() == [[False, True, True], [False] * 3]


def test_a_thin_shell_that_shifts_its_source_across_the_h2_lines_warns():
    """M_F dips at 378, 486 and 550 km/s, more sharply than the networks can follow."""
    gas = {"column_HI": 3.6e17, "temperature": 26000, "density_HI": 1e9, "cavity": 0.995}
    cloud = Cloud(**gas, column_H2=[[1e15], [1.5e18]], velocity=[30, 381, 515, -515])
    is_rough = limits(cloud)["rough"]
    assert is_rough.tolist() == [[False] * 4, [False, True, True, True]]
    with pytest.warns(ValidityWarning, match="3 of 8 clouds: thick H2 lines, in a flow"):
        found = force_multiplier(cloud)
    exact = force_multiplier(cloud, "transfer")
    assert (np.abs(found - exact) / (exact + 0.1))[~is_rough].max() < 0.15


def test_h2_lines_deeper_than_lyman_alpha_are_rough_unless_a_given_p_d_replaces_them():
    column = np.array([1e24, 1e24, 1e16, 1e10])
    ratio = [1, 1e4, 1e4, 1e4]  # at 3000 K, an H₂'s lines are about 1/500 as deep as an HI's
    cloud = Cloud(column_HI=column, temperature=3000, density_HI=1e6, column_H2=column * ratio)
    assert limits(cloud)["rough"].tolist() == [False, True, True, False]
    assert not limits(cloud, destruction_probability=1e-8)["rough"].any()


@pytest.mark.filterwarnings("ignore:.*outside the table")  # one source is 80 km/s wide
def test_table_matches_an_independent_monte_carlo(shell_rows):
    rows = [(row, gas, options) for row, gas, options in shell_rows if isinstance(gas, Cloud)]
    assert len(rows) == 10
    for row, cloud, options in rows:
        allowed = 0.08 * row["force_multiplier"] + 2 * row["force_multiplier_error"]
        found = force_multiplier(cloud, **options)
        assert found == pytest.approx(row["force_multiplier"], abs=allowed), row


def test_table_matches_colt():
    # A. Smith's COLT, as plotted for Nebrin et al. 2026 (arXiv:2606.02711).
    column = np.array([0.1, 10, 1e3, 1e5, 1e7]) / line_centre_cross_section(1e4)
    cloud = Cloud(column_HI=column, temperature=1e4, source_size=1, source_width=9.083)
    found = force_multiplier(cloud, recoil=False, destruction_probability=0)
    np.testing.assert_allclose(found, [0.0175, 1.0, 4.75, 4.34, 8.92], rtol=0.08)


def test_file_of_another_format_is_refused(tmp_path, monkeypatch):
    shipped = network.shipped_networks()
    with monkeypatch.context() as patch:
        patch.setattr(network, "FORMAT_VERSION", 0)
        network.write_networks(tmp_path / "old.npz", shipped)
    with pytest.raises(InputError, match=r"old\.npz \(format 0\).*multiplier_table"):
        network.read_networks(tmp_path / "old.npz")

"""The series' stand-in against the series."""

import numpy as np
import pytest

from atomic.plumbing.resources import resource
from cloudmodel import InputError, ValidityWarning, series, table
from cloudmodel.series.stand_in import accuracy, build, grid, stored
from cloudmodel.series.stand_in.sampling import hard_points, random_points


@pytest.mark.parametrize(
    ("sample", "count"), [("core", 10_000), ("border", 1000), ("hard cases", 2000)]
)
def test_shipped_table_matches_the_series(sample, count):
    points = accuracy.samples(count, seed=100)[sample]
    errors = accuracy.relative_errors(stored.shipped_table(), points)
    assert np.percentile(errors, 99) < 0.01
    assert errors.max() < 0.03
    assert np.median(errors) < 1e-3  # notices a small change in the solver


def test_table_matches_an_independent_solver(root):
    rows = np.loadtxt(root / "tests" / "data" / "series.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(table.reduced_multiplier(*rows[:5]), rows[5], rtol=0.01)


def test_shipped_modes_are_what_the_builder_gives():
    built, shipped = (
        build.mode_words(slice(10, None, 20)),
        stored.shipped_table().modes[..., 10::20],
    )
    for shift in (0, 16):  # within one step of the rounding
        values = ((words << shift).view(np.float32) for words in (built, shipped))
        np.testing.assert_allclose(*values, rtol=2**-6)
    assert np.mean(built == shipped) > 0.99


def test_file_is_small_and_its_format_is_checked(tmp_path, monkeypatch):
    path = resource(stored.SHIPPED_FILE)
    assert path.stat().st_size < 5e6
    shipped = stored.read_table(path)
    with monkeypatch.context() as patch:
        patch.setattr(grid, "FORMAT_VERSION", 0)
        stored.write_table(shipped, tmp_path / "old.npz")
    with pytest.raises(InputError, match=r"old\.npz \(format 0\).*multiplier_table"):
        stored.read_table(tmp_path / "old.npz")


def test_every_result_is_positive():
    points = hard_points(300_000, seed=7)
    inside = (np.abs(points).T <= grid.DOMAIN).all(axis=1)
    results = table.reduced_multiplier(*points[:, inside])
    assert 0 < results.min() < results.max() < 100


@pytest.mark.parametrize("axis", range(5))
def test_no_steps_along_any_axis(axis):
    # Across cells, windows, the half of the lanes that is skipped, and zero velocity.
    values = np.geomspace(1e-20, 1, 400_001) * grid.DOMAIN[axis]
    values = np.concatenate([-values[::-1], [0], values]) if axis == 3 else values
    for point in np.minimum(hard_points(6, seed=8).T, np.array(grid.DOMAIN) / 2):
        arguments = [*np.maximum(point, -grid.DOMAIN[3])]
        arguments[axis] = values
        changes = np.diff(np.log(table.reduced_multiplier(*arguments)))
        assert np.abs(np.diff(changes)).max() < 3e-5


def test_exact_zeros_are_the_limits_from_every_side():
    points = random_points(20_000, seed=9)
    for zeroed in ([0], [1], [2], [3], [4], [2, 3], [2, 3, 4]):
        at_zero = points.copy()
        at_zero[zeroed] = 0
        near = at_zero.copy()
        near[zeroed] = points[zeroed] * 1e-35
        results = (table.reduced_multiplier(*arguments) for arguments in (near, at_zero))
        np.testing.assert_allclose(*results, rtol=5e-6)


@pytest.mark.parametrize("axis", range(1, 5))
def test_series_takes_over_without_a_step(axis):
    arguments = [0.3, 10, 5, -20, 3]
    factors = np.array([1, 1 + 1e-9, grid.MARGIN - 1e-9, grid.MARGIN + 1e-9, 100])
    arguments[axis] = np.sign(arguments[axis]) * grid.DOMAIN[axis] * factors
    with pytest.warns(ValidityWarning, match="4 of 5 clouds: outside the table"):
        results = table.reduced_multiplier(*arguments)
    np.testing.assert_allclose(results[[0, 2]], results[[1, 3]], rtol=1e-5)
    with pytest.warns(ValidityWarning):
        np.testing.assert_allclose(results[3:], series.reduced_multiplier(*arguments)[3:], 1e-12)


def test_reduced_multiplier_broadcasts_and_checks():
    assert table.reduced_multiplier([[0], [1]], [0, 1, 2], 0, 0, 0).shape == (2, 3)
    assert table.reduced_multiplier([], 0, 0, 0, 0).shape == (0,)
    assert isinstance(table.reduced_multiplier(0, 0, 0, 0, 0), float)
    with pytest.raises(InputError, match=r"^epsilon1 must be"):
        table.reduced_multiplier(0, 0, 0, 0, [1, np.nan])

"""Cubes against closed forms, and against the transfer solver on spherical clouds."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import xarray
from astropy import units
from scipy.integrate import dblquad, quad

from atomic.constants import PARSEC
from cloudmodel import Cloud, Cube, InputError, Profile, ValidityWarning, load_atomic_data, transfer
from cloudmodel.montecarlo import estimate_seconds, merge, simulate
from cloudmodel.montecarlo.cells import cells_of
from cloudmodel.montecarlo.cloud_on_cube import cube_of
from cloudmodel.montecarlo.ensemble import ensemble_mean
from cloudmodel.montecarlo.skipping import capped_atom, highest_profile
from cloudmodel.montecarlo.stored import as_plain, from_plain
from cloudmodel.montecarlo.streams import photon_stream, stream_key
from cloudmodel.montecarlo.walls import with_smooth_walls
from cloudmodel.physics.options import Options

TOTALS = ("force_multiplier", "escape_fraction", "trapping_time")
THIN = Cloud(column_HI=1e14, temperature=100, velocity=2)


def uniform(side=4, **fields):
    return Cube(**{"size": 2, "density_HI": np.ones((side,) * 3), "temperature": 100} | fields)


def radii(side):
    centres = (2 * np.arange(side) + 1) / side - 1
    return np.linalg.norm(np.meshgrid(*[centres] * 3), axis=0)


@pytest.fixture(scope="module")
def absorbed():
    """Dust of depth 1 per half side, and next to no hydrogen, around a source off the centre."""
    cube = uniform(8, density_HI=np.full((8, 8, 8), 1e-12), source=[0.5, 0, -0.25])
    mean_distance = 6 * dblquad(lambda x, y: 1 / (1 + x * x + y * y), -1, 1, -1, 1)[0] / (4 * np.pi)
    return cube, simulate(cube, photons=100_000, absorption_depth=mean_distance)


def test_dust_takes_the_momentum_of_the_photons_that_it_absorbs(absorbed):
    cube, result = absorbed
    rays = np.random.default_rng(0).normal(size=(1_000_000, 3))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    lost = 1 - np.exp(-((np.sign(rays) - cube.source) / rays).min(axis=1))
    assert result.absorbed_fraction == pytest.approx(lost.mean(), abs=0.005)
    assert result.force_multiplier == pytest.approx(result.absorbed_fraction, rel=1e-4)
    assert result.trapping_time == pytest.approx(lost.mean(), abs=0.005)
    assert result.net_force == pytest.approx(lost @ rays / len(rays), abs=0.005)
    assert result.net_force[0] < -20 * result.net_force_error[0]
    assert result.to_table()["net_force_z"][0] == result.net_force[2]


def test_the_maps_follow_the_attenuated_inverse_square_law(absorbed):
    cube, result = absorbed
    centres = (np.arange(8) + 0.5) / 4 - 1
    offset = np.stack(np.meshgrid(*[centres] * 3, indexing="ij"), axis=-1) - cube.source
    r = np.linalg.norm(offset, axis=-1)
    far, cells, energy = r > 0.7, result.cells, np.exp(-r) / r**2
    deviations = ((cells.energy_density - energy) / cells.energy_density_error)[far]
    assert np.mean(cells.energy_density[far] / energy[far]) == pytest.approx(1, abs=0.02)
    assert deviations.std() == pytest.approx(1, abs=0.15)
    force = (energy / r / (4 * np.pi) / 4**3)[..., np.newaxis] * offset
    near = far & (r < 1.2)
    misses = np.linalg.norm(cells.force - force, axis=-1)[near] / cells.force_error[near]
    assert np.mean(misses**2) == pytest.approx(1, abs=0.3)
    assert cells.force.sum(axis=(0, 1, 2)) == pytest.approx(result.net_force, abs=1e-5)


def test_a_cell_counts_each_photon_once_in_its_error_however_often_it_returns():
    cube = uniform(2, density_HI=np.full((2, 2, 2), 1e-4))
    whole = simulate(cube, photons=30).cells
    each = np.array(
        [simulate(cube, photons=1, first_photon=i).cells.energy_density for i in range(30)]
    )
    assert whole.energy_density == pytest.approx(each.mean(axis=0), rel=1e-5)
    assert whole.energy_density_error == pytest.approx(each.std(axis=0, ddof=1) / 30**0.5, rel=1e-4)


def assert_matches_the_solver(cloud, cells, photons):
    result, solved = simulate(cube_of(cloud, cells), photons=photons), transfer.solve(cloud)
    for name in TOTALS:
        assert getattr(result, name) == pytest.approx(getattr(solved, name), rel=0.05), name


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"velocity": 3},
        {"velocity": 100, "column_HI": 1e16},  # several Doppler widths from cell to cell
        {"cavity": 0.5, "source_width": 1},
        {"cavity": 0.5, "velocity": -1.5, "source_width": 1},
        {"cavity": 0.85, "column_HI": 1e15},  # a wall of steps would leave M_F 15% low
        {"source_size": 1, "velocity": 2},
    ],
    ids=str,
)
def test_a_thin_sphere_or_shell_on_a_cube_matches_the_solver(fields):
    cloud = Cloud(**{"column_HI": 5e13, "temperature": 100} | fields)
    assert_matches_the_solver(cloud, cells=48, photons=10_000)


@pytest.mark.slow
@pytest.mark.parametrize(
    "fields",
    [
        {"dust_to_gas": 0.003},
        {"velocity": 30, "dust_to_gas": 0.01},
        {"velocity": 10, "dust_to_gas": 0.01, "cavity": 0.7, "source_width": 9.1},
    ],
    ids=str,
)
def test_core_skipping_keeps_the_force_in_a_thick_cloud(fields):
    assert_matches_the_solver(Cloud(column_HI=1e21, temperature=30, **fields), 64, photons=1500)


@pytest.mark.slow
@pytest.mark.parametrize("cavity", [0.5, 0.9])
def test_a_thick_static_shell_on_a_cube_matches_the_solver(cavity):
    cloud = Cloud(column_HI=1e20, temperature=100, dust_to_gas=0.01, cavity=cavity)
    assert_matches_the_solver(cloud, 64, photons=3000)


@pytest.mark.slow
def test_a_round_cavity_with_an_hii_region_matches_the_solver():
    cloud = Cloud(column_HI=1e21, temperature=100, dust_to_gas=0.1, cavity=0.7, cavity_column=1e19)
    means = ensemble_mean(cloud, load_atomic_data(), Options(), 32, range(4), photons=400)
    assert means["force_multiplier"] == pytest.approx(transfer.solve(cloud).force_multiplier, 0.05)


def test_an_hii_region_that_emits_within_a_wall_of_cells_matches_the_solver():
    gas = {"temperature": [1e4, 1e4, 100, 100], "emissivity": [1, 1, 0, 0]}
    gas["density_HI"] = np.array([1, 1, 300, 300]) * 1e14 / PARSEC
    solved = transfer.solve(Profile(radius=[0, 0.7, 0.7, 1], **gas))
    radius = radii(32)
    fields = {name: np.where(radius < 0.7, v[0], v[-1]) for name, v in gas.items()}
    fields["density_HI"] *= radius < 1
    result = simulate(Cube(size=2, **fields), photons=8000)
    for name in TOTALS:
        assert getattr(result, name) == pytest.approx(getattr(solved, name), rel=0.05), name


def test_a_smoothed_wall_pushes_only_cells_with_gas_and_leaves_the_cavity_evenly_lit():
    cube = cube_of(Cloud(column_HI=1e15, temperature=100, cavity=0.7), 16)
    result, radius = simulate(cube, photons=2000), radii(16)
    assert not result.cells.force[cube.density_HI == 0].any()
    assert result.cells.force.sum(axis=(0, 1, 2)) == pytest.approx(result.net_force, abs=1e-4)
    lit = result.cells.energy_density[(radius > 0.5) & (radius < 0.7)]
    assert lit.std() < 0.1 * lit.mean()


def test_a_flat_wall_along_the_cells_stays_where_it_is():
    density = np.zeros((16, 16, 16))
    density[10:] = 1
    gas = cells_of(uniform(density_HI=density), load_atomic_data(), Options(), np.inf)
    walls = with_smooth_walls(gas).walls[1:]
    assert len(walls) == 2 * 16**2 and walls["distance"] == pytest.approx(0.5, abs=0.01)


def test_smoothing_keeps_the_mass_of_shells_and_of_clumps_of_any_size():
    radius, places = 12 * radii(24), np.random.default_rng(0).uniform(0, 24, (400_000, 3))
    own = places.astype(int)
    shapes = [radius < size for size in (1, 2, 3, 5)] + [(radius > 8) & (radius < 10)]
    for shape in shapes:
        cube = uniform(density_HI=1.0 * shape, source=[0.5, 0, 0])
        gas = with_smooth_walls(cells_of(cube, load_atomic_data(), Options(), np.inf))
        walls = (
            gas.walls[gas.wall_of.reshape(shape.shape)[*own.T]] if gas.wall_of.size else gas.walls
        )
        is_beyond = np.sum((places - own - 0.5) * walls["normal"], axis=1) > walls["distance"]
        owner = np.where(is_beyond[:, None], walls["neighbour"], own)
        assert shape[*owner.T].sum() == pytest.approx(shape[*own.T].sum(), rel=0.05)
    assert len(gas.walls) > 1


def test_only_a_thick_wall_that_is_smeared_over_steep_steps_warns():
    def shell(column=1e21, **fields):
        return cube_of(Cloud(column_HI=column, temperature=100, cavity=0.6, **fields), 32)

    def averaged(cube):
        return replace(
            cube, density_HI=cube.density_HI.reshape([16, 2] * 3).mean(axis=(1, 3, 5)), velocity=0
        )

    with pytest.warns(ValidityWarning, match="more steeply than the cells resolve"):
        simulate(averaged(shell()), photons=1)
    for cube in shell(), shell(mach=10), averaged(shell(1e15)):
        simulate(cube, photons=1)


@pytest.mark.parametrize(("cells", "cavity"), [(31, 0), (32, 0), (32, 0.5)])
def test_a_given_absorption_depth_means_the_same_as_in_a_cloud(cells, cavity):
    cloud = Cloud(column_HI=1e8, temperature=100, cavity=cavity)
    plain = simulate(cube_of(cloud, cells), photons=40_000, absorption_depth=1)
    options = Options.checked(True, None, 1)
    means = ensemble_mean(cloud, load_atomic_data(), options, cells, range(2), photons=20_000)
    found = plain.escape_fraction, means["escape_fraction"]
    assert found == pytest.approx([1 / math.e] * 2, abs=0.01)


def test_the_recoil_of_emitting_gas_takes_the_noise_out_of_a_dusty_cloud():
    cloud = Cloud(column_HI=1e8, temperature=100, source_size=1)
    result = simulate(cube_of(cloud, 48), photons=40_000, absorption_depth=5)
    solved = transfer.solve(cloud, absorption_depth=5)
    assert result.force_multiplier == pytest.approx(solved.force_multiplier, rel=0.08)
    assert result.force_multiplier_error < 0.7 * np.sqrt(1 / 3 / 40_000)  # that of the first flight


def test_sharing_photons_out_by_brightness_keeps_the_ensembles_means():
    cloud = Cloud(column_HI=1e14, temperature=100, source_size=1, mach=10)
    options, cubes = Options.checked(True, 1, None), [cube_of(cloud, 8, seed) for seed in range(4)]
    means = ensemble_mean(cloud, load_atomic_data(), options, 8, range(4), photons=400)
    plain = [simulate(cube, photons=20_000, destruction_probability=1) for cube in cubes]
    expected = np.mean([result.trapping_time for result in plain])
    assert means["trapping_time"] == pytest.approx(expected, rel=0.08)


def test_h2_lines_destroy_as_many_photons_as_in_the_solver():
    cloud = Cloud(column_HI=1e15, temperature=3000, density_HI=1e8, source_width=10)
    smooth = cube_of(cloud, 32)
    cube = replace(smooth, density_H2=300 * smooth.density_HI)
    result = simulate(cube, photons=5000)
    solved = transfer.solve(replace(cloud, column_H2=3e17, density_H2=3e10))
    assert 0.1 < solved.destroyed_fraction < 0.9
    assert result.destroyed_fraction == pytest.approx(solved.destroyed_fraction, abs=0.025)


def test_destruction_takes_its_share_of_the_scatterings():
    result = simulate(cube_of(THIN, 8), photons=4000, destruction_probability=0.01)
    assert result.destroyed_fraction == pytest.approx(0.01 / 0.99 * result.scatterings, rel=0.06)


@pytest.mark.parametrize("emits", [0, 1])
def test_a_uniform_velocity_of_gas_and_source_changes_nothing(emits):
    still = cube_of(replace(THIN, source_size=emits), 8)
    carried = replace(still, velocity=still.velocity + np.array([300.0, -120, 40]))
    first, second = (simulate(cube, photons=200) for cube in (still, carried))
    assert [getattr(first, name) for name in TOTALS] == [getattr(second, name) for name in TOTALS]
    assert np.array_equal(first.spectrum.photons, second.spectrum.photons)


def test_a_source_that_moves_through_its_gas_is_out_of_resonance():
    cube = replace(cube_of(THIN, 8), velocity=0, source_velocity=[500, 0, 0])
    # Only those that leave at nearly right angles to the motion meet the line, within 2 b or so.
    assert simulate(cube, photons=4000).scatterings < 0.02 * simulate(THIN, photons=400).scatterings


def test_the_velocity_of_empty_cells_plays_no_part():
    cube = replace(cube_of(replace(THIN, cavity=0.5), 8), source_velocity=[0, 0, 0])
    odd = replace(cube, velocity=np.where(cube.density_HI[..., None] > 0, cube.velocity, -2.0))
    assert (
        simulate(odd, photons=200).force_multiplier == simulate(cube, photons=200).force_multiplier
    )


def test_batches_merge_also_from_files():
    cube = cube_of(THIN, 8)
    halves = [simulate(cube, photons=50, first_photon=first) for first in (0, 50)]
    whole, merged = simulate(cube, photons=100), merge(halves)
    assert merged == whole
    assert merged.cells.force_error == pytest.approx(whole.cells.force_error, rel=1e-4, abs=1e-7)
    stored = merge(from_plain(json.loads(json.dumps(as_plain(half)))) for half in halves)
    assert stored == whole and stored.cells is None
    with pytest.raises(InputError, match="different clouds"):
        merge([halves[0], simulate(replace(cube, temperature=101), photons=1, first_photon=50)])


@pytest.mark.parametrize(("x", "is_capped"), [(1.0, True), (4.5, True), (4.5, False), (9.0, False)])
def test_skipping_scatters_with_the_capped_cross_section(x, is_capped):
    gas, x_crit = cells_of(uniform(), load_atomic_data(), Options(), np.inf), 4.0
    a, stream, kept = gas.rungs[0], photon_stream(stream_key(0), 0), []
    for _ in range(4000):
        scatters, u, stream = capped_atom(
            gas, 0, x, a, x_crit, is_capped, tuple(map(np.uint64, stream))
        )
        kept += [u] * scatters

    def integral(cap, power=0):
        def weight(u):
            return u**power * math.exp(-u * u) * a / math.pi / max((x - u) ** 2 + a * a, cap**2)

        return quad(weight, -7, 10, points=[x - x_crit, x], limit=200)[0]

    proposed = highest_profile(a, x_crit) if is_capped else integral(0)
    assert len(kept) / 4000 == pytest.approx(integral(x_crit) / proposed, abs=0.02)
    assert np.mean(kept) == pytest.approx(integral(x_crit, 1) / integral(x_crit), abs=0.04)


def test_the_cost_of_a_thick_cube_rises_without_core_skipping():
    cube = cube_of(Cloud(column_HI=1e22, temperature=100), 8)
    assert estimate_seconds(cube, core_skipping=0) > 1000 * estimate_seconds(cube)


def test_turbulent_fields_have_the_stated_statistics():
    cloud = Cloud(column_HI=1e21, temperature=100, mach=5, driving=0.4, density_HI=10)
    cube = cube_of(cloud, 48, seed=3)
    assert cube.size * PARSEC == pytest.approx(2e20)
    assert np.log(cube.density_HI[cube.density_HI > 0]).var() == pytest.approx(np.log(5), rel=0.25)
    dispersion = np.sqrt(cube.velocity.var(axis=(0, 1, 2)).sum())
    assert dispersion == pytest.approx(5 * 0.64 * 1.284, rel=0.002)
    power = (np.abs(np.fft.fftn(cube.velocity, axes=(0, 1, 2))) ** 2).sum(axis=-1)
    k = np.linalg.norm(np.meshgrid(*[np.fft.fftfreq(48, 1 / 48)] * 3), axis=0)
    octaves = [power[(low <= k) & (k < 2 * low)].sum() for low in (5, 10)]
    assert octaves[1] / octaves[0] == pytest.approx(0.5, rel=0.1)  # for E(k) ∝ k⁻²


def with_nan(dtype):
    values = np.ones((4, 4, 4), dtype)
    values[1, 2, 3] = np.nan
    return values


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"density_HI": np.ones((4, 4, 5))}, r"density_HI must have a shape .* not \(4, 4, 5\)"),
        ({"density_HI": 1}, r"density_HI must have a shape"),
        ({"temperature": np.full((4, 4), 100)}, r"temperature must be .* not of shape \(4, 4\)"),
        ({"velocity": np.ones((4, 4, 4))}, r"velocity must be of shape \(4, 4, 4, 3\)"),
        ({"velocity": 5}, r"velocity must be of shape"),
        ({"dust_to_gas": with_nan(float)}, r"dust_to_gas .* nan \(at index 1, 2, 3\)"),
        ({"density_HI": with_nan(np.float32)}, r"density_HI .* nan \(at index 1, 2, 3\)"),
        ({"source": [1.5, 0, 0]}, "outside the cube"),
        ({"emissivity": np.zeros((4, 4, 4))}, "emissivity is 0 everywhere"),
        ({"emissivity": 1, "source_velocity": [1, 0, 0]}, "for a point source"),
        ({"size": 0}, "size must be"),
    ],
)
def test_a_bad_field_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        uniform(**fields)


def test_units_and_labelled_axes_are_applied():
    ramp = xarray.DataArray(np.arange(64.0).reshape(4, 4, 4) + 10, dims=("x", "y", "z"))
    velocity = xarray.concat([ramp, 0 * ramp, 0 * ramp], "component").transpose(..., "y", "x")
    cube = uniform(size=2 * units.kpc, density_HI=ramp, temperature=ramp.T, velocity=velocity)
    assert cube.size == 2000
    assert np.array_equal(cube.temperature, ramp) and np.array_equal(cube.velocity[..., 0], ramp)
    with pytest.warns(ValidityWarning, match="g/cm3"):
        uniform(density_HI=np.full((4, 4, 4), 1e-21, np.float32))

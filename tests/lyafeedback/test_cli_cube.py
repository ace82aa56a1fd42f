"""`lyafeedback cube`, its files, and the lines for yt in the manual."""

import re

import h5py
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from click.testing import CliRunner

from atomic.constants import HYDROGEN_MASS, PARSEC
from cloudmodel import Cube, InputError, ValidityWarning
from cloudmodel.montecarlo import simulate
from lyafeedback.cli import main
from lyafeedback.reading.cubes import read_cube
from lyafeedback.studies.montecarlo.batches import merge_batches, run_batch
from lyafeedback.studies.montecarlo.cases import chosen_cases
from lyafeedback.studies.montecarlo.table import compare

DENSITY = 2.0**-20 * np.arange(1, 65).reshape(4, 4, 4)  # no two cells are alike
VELOCITY = np.stack([DENSITY, 2 * DENSITY, -DENSITY], axis=-1) * 2**14
CUBE = Cube(size=2, density_HI=DENSITY, temperature=100, velocity=VELOCITY)


def npz(folder, **changes):
    arrays = {"size": 2, "density_HI": DENSITY, "temperature": 100, "velocity": VELOCITY} | changes
    np.savez(folder / "gas.npz", **{k: v for k, v in arrays.items() if v is not None})
    return folder / "gas.npz"


def npz_with_units(folder):
    velocity = np.moveaxis(VELOCITY, -1, 0) * 1000
    return npz(folder, size=0.002, size_unit="kpc", velocity=velocity, velocity_unit="m/s")


def hdf5_with_units(folder):
    with h5py.File(folder / "gas.h5", "w") as file:
        file.attrs.update({"size": "0.002 kpc", "source": "a simulation", "temperature": 100})
        file["gas/density_HI"] = DENSITY * HYDROGEN_MASS
        file["gas/density_HI"].attrs["units"] = "g/cm**3"
        for axis, name in enumerate("xyz"):
            file[f"gas/v{name}"] = VELOCITY[..., axis] * 1e5
            file[f"gas/v{name}"].attrs["units"] = "cm/s"
    return folder / "gas.h5"


def hdf5_in_code_units(folder):
    with h5py.File(folder / "gas.h5", "w") as file:
        bases = {"UnitLength_in_cm": 2 * PARSEC, "UnitVelocity_in_cm_per_s": 100.0}
        file.create_group("Header").attrs.update(bases | {"BoxSize": 1.0, "UnitMass_in_g": 1e33})
        file["density_HI"] = DENSITY * (2 * PARSEC) ** 3
        file["Temperature"], file["Velocity"] = np.full((4, 4, 4), 100), VELOCITY * 1000
    return folder / "gas.h5"


def fits_of_plain_arrays(folder):
    primary = fits.PrimaryHDU()
    primary.header["SIZE"] = 0.002, "[kpc] the cube's side"
    arrays = {"DENSITY_HI": DENSITY * 1e6, "TEMPERATURE": DENSITY * 0 + 100, "VELOCITY": VELOCITY}
    images = [fits.ImageHDU(values, name=name) for name, values in arrays.items()]
    images[0].header["BUNIT"] = "m-3"
    fits.HDUList([primary, *images]).writeto(folder / "gas.fits")
    return folder / "gas.fits"


def fits_with_world_coordinates(folder):
    arrays = {"n_HI": DENSITY, "temperature": DENSITY * 0 + 100}
    arrays |= {f"velocity_{name}": VELOCITY[..., axis] for axis, name in enumerate("xyz")}
    header = fits.Header({"CUNIT1": "kpc"} | {f"CDELT{axis}": 0.0005 for axis in (1, 2, 3)})
    images = [fits.ImageHDU(values.T, header, name) for name, values in arrays.items()]
    fits.HDUList([fits.PrimaryHDU(), *images]).writeto(folder / "gas.fits")
    return folder / "gas.fits"


@pytest.mark.parametrize(
    "write",
    [
        npz,
        npz_with_units,
        hdf5_with_units,
        hdf5_in_code_units,
        fits_of_plain_arrays,
        fits_with_world_coordinates,
    ],
)
def test_each_format_gives_the_same_cube(write, tmp_path):
    cube, _ = read_cube(write(tmp_path))
    for name in "size", "density_HI", "temperature", "velocity":
        assert np.allclose(getattr(cube, name), getattr(CUBE, name), rtol=1e-6, atol=0), name


def test_options_name_the_arrays_their_units_and_their_axes(tmp_path):
    path = npz(tmp_path, density_HI=None, velocity=None, size=None, atoms=np.log10(1e6 * DENSITY.T))
    options = {"columns": {"density_HI": "atoms"}, "units": {"density_HI": "m-3"}}
    cube, _ = read_cube(path, {"size": 2}, "zyx", log10=["density_HI"], **options)
    assert np.allclose(cube.density_HI, DENSITY, rtol=1e-6, atol=0)


def test_a_total_density_is_split_by_its_neutral_fraction(tmp_path):
    cube, _ = read_cube(npz(tmp_path, density_HI=None, n_H=4 * DENSITY, x_HI=0.25))
    assert np.allclose(cube.density_HI / DENSITY, 1) and np.allclose(cube.density_HII / DENSITY, 3)


def test_an_array_that_was_not_used_is_named(tmp_path):
    with pytest.warns(ValidityWarning, match="velocity = 0.*not used: velocities_xyz"):
        read_cube(npz(tmp_path, velocity=None, velocities_xyz=VELOCITY))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"temperature": None}, "has no temperature.* size, density_HI, velocity"),
        ({"size": None}, "has no size.*--size"),
        ({"density_HI": DENSITY[:, :, :3]}, r"density_HI must have a shape .* not \(4, 4, 3\)"),
        ({"temperature": np.full((5, 5, 5), 99)}, r"temperature has the shape \(5, 5, 5\)"),
        ({"velocity": VELOCITY[..., :2]}, r"velocity must be of shape \(4, 4, 4, 3\)"),
        ({"velocity": None, "vx": DENSITY, "vy": DENSITY}, "lacks its component velocity_z"),
        ({"density_HI": np.where(DENSITY > 6e-5, np.nan, 1)}, r"HI.* nan \(at index 3, 3, 2\)"),
        ({"size_unit": "K"}, "'size' is in 'K'"),
    ],
)
def test_a_fault_in_the_file_is_named(changes, message, tmp_path):
    with pytest.raises(InputError, match=f"gas.npz.*{message}"):
        read_cube(npz(tmp_path, **changes))


@pytest.mark.parametrize("write", [npz, hdf5_with_units, fits_of_plain_arrays])
def test_a_file_that_is_cut_short_is_refused(write, tmp_path):
    path = write(tmp_path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10 - 100])
    with pytest.raises(InputError, match="is not a sound"):
        read_cube(path)


def test_the_command_prints_writes_and_draws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = f"cube {npz(tmp_path).name} --photons 200 --source 0.25 0 0 -o out.ecsv --cells maps.npz"
    run = CliRunner().invoke(main, line.split())
    assert run.exit_code == 0, run.output
    expected = simulate(Cube(**vars(CUBE) | {"source": [0.25, 0, 0]}), photons=200)
    for table in Table.read(run.stdout, format="csv"), Table.read("out.ecsv"):
        assert table["force_multiplier"][0] == pytest.approx(expected.force_multiplier)
        assert table["net_force_y"][0] == pytest.approx(expected.net_force[1])
    with np.load("maps.npz") as maps:
        assert np.allclose(maps["force"], expected.cells.force, atol=1e-6)
    assert "this will take about" in run.stderr
    assert (tmp_path / "out.png").exists() and (tmp_path / "out_spectrum.ecsv").exists()
    twice = CliRunner().invoke(main, ["cube", "gas.npz", "--size", "3"])
    assert "size is given twice" in twice.stderr


def test_a_cube_is_a_case_of_the_montecarlo_target(tmp_path):
    entry = {"file": str(npz(tmp_path, size=None)), "fields": {"size": "0.002 kpc"}}
    cases = {"mine": {"cube": entry, "photons": 40}}
    cases = chosen_cases({"cases": cases, "only": None, "seed": 0, "photon_factor": 1})
    batches = [run_batch(cases["mine"], "default", range(n, n + 20), print) for n in (0, 20)]
    results, spectra = merge_batches({"mine": batches})
    expected = simulate(CUBE, photons=40)
    assert results["force_multiplier"][0] == expected.force_multiplier
    assert results.meta["net_force"]["mine"]["mean"] == list(expected.net_force)
    table, _ = compare({"cases": cases, "colt": None}, "default", results, spectra)
    assert table["transfer_force_multiplier"].mask.all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:::yt", "ignore:::unyt", "ignore:::cmyt")
def test_the_manual_reads_a_covering_grid_of_yt(root):
    import yt

    fields = {
        "H_p0_number_density": (DENSITY * 1e6, "m**-3"),
        "temperature": (DENSITY * 0 + 100, "K"),
    }
    fields |= {f"velocity_{x}": (VELOCITY[..., i] * 1e5, "cm/s") for i, x in enumerate("xyz")}
    fields = {
        name: (values.repeat(16, 0).repeat(16, 1).repeat(16, 2), unit)
        for name, (values, unit) in fields.items()
    }
    fields["metallicity"] = np.full((64,) * 3, 0.01), "Zsun"
    fields = {("gas", name): field for name, field in fields.items()}
    names = {"ds": yt.load_uniform_grid(fields, (64,) * 3, length_unit=(2, "pc"))}
    page = (root / "docs/cubes.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n([^`]*covering_grid[^`]*)```", page)[1], names)
    cube = names["cube"]
    assert cube.size == pytest.approx(2) and np.allclose(cube.dust_to_gas, 0.01)
    assert np.allclose(cube.density_HI[::16, ::16, ::16], DENSITY, rtol=1e-6, atol=0)
    assert np.allclose(cube.velocity[::16, ::16, ::16], VELOCITY)

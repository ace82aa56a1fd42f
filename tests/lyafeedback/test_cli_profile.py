"""The commands `profile` and `spectrum`."""

from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from commands import invoke, printed

# Next to no hydrogen, and dust of depth 2 between 6 and 10 pc.
DUST = "profile shell.csv --temperature 100 --absorption-depth 2"
THIN_FLOW = "spectrum --column-HI 1e5 --temperature 1e4 --cavity 0.5 --velocity 50 --source-width 9"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shell.csv").write_text("radius [kpc],density_HI\n0.006,1e-20\n0.007,1e-20\n0.01,1e-20\n")
    Path("unsorted.csv").write_text("radius,density_HI\n2,1\n1,1\n3,1\n")
    Path("dark.csv").write_text("radius,density_HI,emissivity\n1,1,0\n2,1,0\n")


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("", ["profile_force.ecsv", "profile_spectrum.ecsv", "profile.png"]),
        ("--method montecarlo --photons 2e4 -o a.fits", ["a.fits", "a_spectrum.fits", "a.png"]),
    ],
)
def test_a_dusty_shell_takes_the_momentum_of_the_light_that_it_absorbs(flags, names):
    (multiplier,) = printed(f"{DUST} {flags}")["force_multiplier"]
    assert multiplier == pytest.approx(1 - np.exp(-2), abs=0.01)
    inside, emergent = map(Table.read, names[:2])
    assert (inside["radius"].unit, inside["force"].unit) == ("pc", "1/pc")
    radius = np.asarray(inside["radius"])
    left = np.exp(-np.maximum(radius - 6, 0) / 2)
    np.testing.assert_allclose(inside["enclosed_force"], 1 - left, atol=0.01)
    assert np.interp(8, radius, inside["force"]) == pytest.approx(np.exp(-1) / 2, rel=0.15)
    assert np.trapezoid(emergent["photons"], emergent["x"]) == pytest.approx(np.exp(-2), abs=0.01)
    assert Path(names[2]).read_bytes().startswith(b"\x89PNG")
    if not flags:
        assert [np.isclose(radius, row, rtol=1e-13, atol=0).sum() for row in (6, 7, 10)] == [1] * 3
        assert "shell.csv" in inside.meta["inputs"]


@pytest.mark.parametrize(
    ("flags", "centre"), [("", 50), ("--observed", 0), ("--observed --method montecarlo", 0)]
)
def test_the_source_looks_red_only_to_the_receding_edge(flags, centre):
    line = printed(f"{THIN_FLOW} {flags}")
    mean = np.trapezoid(line["photons"] * line["velocity"], line["x"])
    assert mean == pytest.approx(centre, abs=1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("profile shell.csv", "temperature is required: give --temperature, or a column"),
        (f"{DUST} --density-HI 1", "density_HI is given twice"),
        (f"{DUST} -o shell.csv", "shell.csv is the input"),
        (f"{DUST} --seed 1", "--seed needs --method montecarlo"),
        ("profile unsorted.csv --temperature 100", "line 3"),
        ("profile dark.csv --temperature 100", "dark.csv: emissivity is 0 everywhere"),
        (f"{THIN_FLOW} --method series", "has no cavity"),
        (f"{THIN_FLOW} --method series --observed", "--observed needs --method transfer"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(line, message):
    before = sorted(Path().iterdir())
    result = invoke(line)
    assert result.exit_code == 1
    assert message in result.stderr
    assert sorted(Path().iterdir()) == before

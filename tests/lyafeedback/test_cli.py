import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from commands import invoke, printed
from openpyxl import load_workbook

from atomic.extrapolation import ENDS
from atomic.partners import PARTNERS
from cloudmodel import Cloud, force_multiplier
from cloudmodel.gas.cloud import FIELDS
from lyafeedback.cli import main
from lyafeedback.cli.options import FIELD_HELP
from lyafeedback.config.files import DEFAULTS

CLOUD = "--column-HI 1e22 --temperature 100"
FLAT = "flat.dat --partner H --energy-unit eV --area-unit cm2"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flat.dat").write_text("0.001 1e-15\n100 1e-15\n")
    (tmp_path / "clouds.csv").write_text(
        "id,column_HI,velocity [m/s]\n007,1e21,0\n008,1e22,-5000\n"
    )
    names = ["$a^$", "<b>x</b>", "=1+1"]
    rows = [f"{name},1e{3 + 2 * i},{i + 1}" for i, name in enumerate(names)]
    (tmp_path / "mine.csv").write_text("\n".join(["name,mass,radius", *rows]))


def test_help_imports_no_heavy_library():
    script = (
        "import sys; from lyafeedback.cli import main\n"
        "for name in [[], *([name] for name in main.commands)]:\n"
        "    main([*name, '--help'], standalone_mode=False)\n"
        "heavy = {'scipy', 'astropy', 'pandas', 'matplotlib', 'numba', 'snakemake'}\n"
        "sys.exit(sorted(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_flags_are_in_step_with_the_library():
    assert list(FIELD_HELP) == list(FIELDS)
    assert all(field.unit in FIELD_HELP[name] for name, field in FIELDS.items())
    types = {option.name: option.type for option in main.commands["rate"].params}
    assert (types["partner"].choices, types["below"].choices) == (PARTNERS, ENDS)


def test_rate():
    table = printed(f"rate {FLAT} --temperature 100,400")
    assert list(table) == ["temperature", "rate"]
    np.testing.assert_allclose(table["rate"], [2.0498e-10, 4.0996e-10], rtol=1e-4)  # σ⟨v⟩


def test_rate_warns_of_extrapolation_on_standard_error():
    result = invoke(f"rate {FLAT} --temperature 1,100")
    assert "Warning: over 10% of the H rate at 1 K" in result.stderr
    assert "Warning" not in result.stdout


def test_one_cloud():
    (row,) = printed(f"cloud {CLOUD} --velocity 3000m/s --method fit").to_dict("records")
    assert list(row)[:6] == [
        *("column_HI", "temperature", "velocity"),
        *("force_multiplier", "destruction_probability", "sigma_star_min"),
    ]
    cloud = Cloud(column_HI=1e22, temperature=100, velocity=3)
    assert row["force_multiplier"] == pytest.approx(force_multiplier(cloud, "fit"))
    assert row["sigma_star_min"] == pytest.approx(4.17 * row["force_multiplier"], rel=1e-3)


def test_table_of_clouds_with_the_default_method_and_the_solver():
    default, solved = (
        printed(f"cloud clouds.csv --temperature 100 {m}") for m in ("", "--method transfer")
    )
    assert default["id"].tolist() == ["007", "008"]
    assert default["velocity"].tolist() == [0, -5]
    np.testing.assert_allclose(default["force_multiplier"], solved["force_multiplier"], rtol=0.05)
    assert solved["escape_fraction"].between(0.99, 1).all()


def test_switches_of_the_series():
    line = f"cloud {CLOUD} --method series --no-recoil --destruction-probability 0"
    expected = 3.51068 * (4.7e-3 * 5.88e-13 * 1e22) ** (1 / 3)
    assert printed(line)["force_multiplier"][0] == pytest.approx(expected, rel=1e-5)


def test_monte_carlo_announces_its_cost_and_gives_errors():
    line = "cloud --column-HI 1 --temperature 100 --method montecarlo"
    line += " --absorption-depth 1 --photons 1e4"
    assert "will take about" in invoke(line).stderr
    row = printed(line).iloc[0]
    assert abs(row["escape_fraction"] - np.exp(-1)) < 4 * row["escape_fraction_error"] < 0.02


@pytest.mark.parametrize("ending", ["ecsv", "csv", "tsv", "fits", "vot", "xlsx"])
def test_each_output_format_is_read_back_as_input(ending):
    first = printed("cloud clouds.csv --temperature 100 --method fit")
    assert invoke(f"cloud clouds.csv --temperature 100 --method fit -o out.{ending}").stdout == ""
    second = printed(f"cloud out.{ending} --method fit")
    for name in ("force_multiplier", "force_multiplier_input"):
        np.testing.assert_allclose(second[name], first["force_multiplier"], rtol=1e-12)
    assert second["id"].tolist() == ["007", "008"]


@pytest.mark.parametrize("method", ["series", "montecarlo --photons 50"])
def test_spectrum_is_written_and_drawn(tmp_path, method):
    column = "1e22" if method == "series" else "1e16"
    invoke(f"spectrum --column-HI {column} --temperature 1e4 --method {method} -o line.ecsv")
    table = Table.read("line.ecsv")
    assert np.sum(table["photons"] * np.gradient(table["x"])) == pytest.approx(1, abs=0.01)
    assert (tmp_path / "line.png").read_bytes().startswith(b"\x89PNG")


def test_cluster_names_stay_text(tmp_path):
    names = ["$a^$", "<b>x</b>", "=1+1"]
    table = printed("clusters mine.csv --method fit --plot plane.svg")
    assert table["name"].tolist() == names
    assert table["verdict"].tolist() == ["excluded", "allowed", "allowed"]
    drawing = (tmp_path / "plane.svg").read_text()
    assert "$a^$" in drawing
    assert "<b>" not in drawing

    invoke("clusters mine.csv --method fit -o limits.xlsx")
    cells = [row[1] for row in load_workbook("limits.xlsx").active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    assert "apostrophe" in invoke("clusters mine.csv --method fit -o limits.csv").stderr
    assert pd.read_csv("limits.csv")["name"][2] == "'=1+1"


def test_init_writes_the_defaults_and_never_overwrites(tmp_path):
    assert invoke("init").exit_code == 0
    assert (tmp_path / "config.yaml").read_bytes() == DEFAULTS.read_bytes()
    (tmp_path / "config.yaml").write_text("method: fit")
    assert "exists already" in invoke("init").stderr
    assert (tmp_path / "config.yaml").read_text() == "method: fit"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cloud --temperature 100", "column_HI is required"),
        ("cloud --column-HI -1 --temperature 100", "column_HI must be"),
        ("cloud --column-HI nan --temperature 100", "column_HI must be"),
        ("cloud --column-HI 1kg --temperature 100", "column_HI needs a unit like cm-2"),
        (f"cloud {CLOUD} --dust-to-gas 0,01", "dust_to_gas must be a number"),
        (f"cloud {CLOUD} --photons 10", "--photons needs --method montecarlo"),
        (f"cloud {CLOUD} --log10 column_HI", "need a TABLE"),
        (f"cloud {CLOUD} --mach 5 --method montecarlo", "turbulen"),
        (f"cloud {CLOUD} --atomic-data nowhere", "atomic_data must be"),
        (f"cloud {CLOUD} -o out.doc", "the ending must be"),
        (f"cloud clouds.csv {CLOUD}", "column_HI is given twice"),
        ("cloud clouds.csv --temperature 100 -o clouds.csv", "is the input"),
        ("rate flat.dat --partner H", "--energy-unit"),
        (f"rate {FLAT} --temperature 10,-1", "temperature must be"),
        (f"spectrum {CLOUD} --plot a.doc", "the ending must be"),
        ("run --configfile none.yaml", "cannot read the config none.yaml"),
    ],
)
def test_bad_input_gets_one_message(line, message):
    result = invoke(line)
    assert (result.exit_code, result.stdout) == (1, "")
    (error,) = result.stderr.splitlines()
    assert message in error

"""`cloud` and `clusters` as an astronomer uses them."""

import io
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from commands import invoke, printed

from atomic import load_atomic_data
from lyafeedback.cli.printing import show
from lyafeedback.config.files import read_config
from lyafeedback.config.layers import load_config
from lyafeedback.plotting.style import render, rows
from lyafeedback.studies.cluster_metallicity import figure as metallicity_figure
from lyafeedback.studies.cluster_metallicity import table as metallicity_table
from lyafeedback.studies.clusters import figure as plane_figure
from lyafeedback.studies.clusters import table as plane_table
from lyafeedback.studies.clusters.limits import limits_table

CLOUD = "cloud --column-HI 1e22 --temperature 100"
MASS = "cloud --mass 1e6 --radius 10 --metallicity 0.01"
FIT = "--method fit"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gas.csv").write_text("id,mass,radius [kpc],[Fe/H]\na,1e6,0.01,-2\nb,1e5,0.01,0\n")
    (tmp_path / "stars.csv").write_text(
        "name,mass,radius,age,[Fe/H],redshift,colour,verdict\n"
        "poor,2e3,1,10,-4,9,0.3,x\nrich,2e3,1,10,0,,0.4,y\nyoung,100,1,1,,,,z\n"
    )


@pytest.fixture(autouse=True)
def no_plane(monkeypatch):
    """Drawing would take most of each run of `clusters`. test_cli.py looks at its figure."""
    import lyafeedback.cli.cloud_plot  # noqa: F401 (takes the real render first)

    monkeypatch.setattr("lyafeedback.plotting.style.render", lambda *_: None)


@pytest.mark.parametrize("line", [MASS, "cloud gas.csv"])
def test_a_cloud_by_its_mass(line):
    row = printed(f"{line} {FIT}").iloc[0]
    found = row[["column_HI", "density_HI", "dust_to_gas", "temperature"]].tolist()
    assert found == pytest.approx([2.24e23, 7.27e3, 0.01, 100], rel=2e-3)
    f, multiplier = row["efficiency"], row["force_multiplier"]
    assert f / (1 - f**2) == pytest.approx(1e4 / np.pi / (417 * multiplier), rel=2e-3)
    assert row["pressure_ratio"] == pytest.approx(0.178 * multiplier, rel=2e-3)


def test_beside_a_column_a_tables_masses_are_only_carried(tmp_path):
    (tmp_path / "haloes.csv").write_text("mass,radius,redshift\n1e8,900,9\n1e9,2000,7\n")
    table = printed(f"{CLOUD} haloes.csv {FIT}")
    assert table["column_HI"].tolist() == [1e22, 1e22]
    assert not {"efficiency", "dust_to_gas"} & set(table)


def test_a_shell_with_the_solver():
    line = f"{CLOUD} --metallicity 0.01 --cavity 0.95 --source-width 9.1 --method transfer"
    table = printed(f"{line} --velocity 0,10")
    np.testing.assert_allclose(table["force_multiplier"], [197, 41], rtol=0.03)  # another solver's
    fates = table[["escape_fraction", "destroyed_fraction", "absorbed_fraction"]]
    assert (fates > 0).all(axis=None)


@pytest.mark.parametrize("line", [CLOUD, "clusters stars.csv"])
def test_the_population_sets_the_limit(line):
    table = printed(f"{line} {FIT} --population PopIII_40")
    expected = 4.17 * 6.1e47 / 5e46 * table["force_multiplier"]
    np.testing.assert_allclose(table["sigma_star_min"], expected, rtol=2e-3)


def test_direct_pressure_needs_a_light_to_mass_ratio():
    line = f"{CLOUD} {FIT} --population PopIII_9"
    assert "pressure_ratio" not in printed(line)
    row = printed(f"{line} --light-to-mass 400").iloc[0]
    assert row["pressure_ratio"] / row["force_multiplier"] == pytest.approx(0.37, rel=2e-3)


@pytest.mark.parametrize(("model", "opacity"), [("SMC", 71810), ("MW5.5", 31820)])
def test_a_dust_model_by_its_name(model, opacity):
    line = f"{CLOUD} {FIT} --dust-to-gas 1 --atomic-data nebrin2025 --dust {model}"
    expected = opacity / 162 * 1.6735e-24 / 0.753 * 1e22
    assert printed(line)["absorption_depth"][0] == pytest.approx(expected, rel=1e-3)


def test_each_cloud_names_the_limits_that_it_is_past():
    table = printed(f"cloud --column-HI 1e22 --temperature 100,2e5 --mach 0,200 {FIT}")
    past = [set(names.split()) for names in table["past_limits"]]
    assert past[0] == {"none"}
    assert ["turbulent" in names for names in past] == [False, True, False, True]
    assert ["temperature" in names for names in past] == [False, False, True, True]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1:100:3", [1, 10, 100]),
        ("1:5:3:lin", [1, 3, 5]),
        ("-10:10:3", [-10, 0, 10]),
        ("-100:-1:3", [-100, -10, -1]),
        ("0,0.5,-3", [0, 0.5, -3]),
        ("1000,2000m/s", [1, 2]),
        ("1000m/s:4km/s:3", [1, 2, 4]),
    ],
)
def test_sweeps_and_lists(text, values):
    assert printed(f"{CLOUD} {FIT} --velocity {text}")["velocity"].tolist() == values


def test_a_sweep_repeats_each_row_of_a_table_and_is_drawn(tmp_path):
    table = printed(f"cloud gas.csv --velocity 0,30 {FIT} --plot sweep.svg")
    assert table["id"].tolist() == list("aabb")
    assert table["velocity"].tolist() == [0, 30, 0, 30]
    alone = printed(f"cloud --mass 1e5 --radius 10 --metallicity 1 --velocity 30 {FIT}")
    assert table["force_multiplier"][3] == pytest.approx(alone["force_multiplier"][0])
    assert "row = 2" in (tmp_path / "sweep.svg").read_text()


def test_one_cloud_is_explained_in_words_and_several_in_columns():
    line = f"{MASS} --mach 10 --explain {FIT}"
    text = invoke(line).stdout
    assert all(word in text for word in ("efficiency", "ideal cloud", "turbulence", "smooth"))
    assert "ideal cloud" in invoke(f"{line} -o why.ecsv").stdout
    table = printed(f"{line} --velocity 0,30")
    product = table["force_multiplier_ideal"] * table.filter(like="factor_").prod(axis=1)
    np.testing.assert_allclose(product, table["force_multiplier"])
    assert Table.read("why.ecsv")["factor_turbulence"][0] == pytest.approx(
        table["factor_turbulence"][0]
    )


def test_a_wide_table_is_folded_to_the_terminal(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    columns = {f"a_long_name_{i}": np.arange(100.0) + i for i in range(9)}
    show(columns | {"same": np.ones(100)}, {"same": "K"})
    shown = capsys.readouterr()
    assert max(map(len, shown.out.splitlines())) <= 50
    assert [shown.out.count(name) for name in columns] == [4, *[1] * 8]
    assert shown.out.startswith("same  1 K\n")
    assert "107" in shown.out
    assert "extract" in shown.err


def test_one_cloud_imports_no_heavy_library():
    script = (
        "import sys; from lyafeedback.cli import main\n"
        f"main({MASS.split()}, standalone_mode=False)\n"
        "heavy = {'scipy', 'astropy', 'pandas', 'matplotlib', 'numba'}\n"
        "sys.exit(sorted(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cloud --mass 1e6 --metallicity 1", "a mass needs a radius"),
        ("cloud --mass 1e6 --radius 10", "either metallicity or dust_to_gas"),
        (f"{MASS} --column-HI 1e22", "column_HI follows from mass and radius"),
        (f"{CLOUD} --radius 3", "radius goes with a mass"),
        (f"{CLOUD} --metallicity 1 --dust-to-gas 1", "only one of them"),
        ("cloud gas.csv --mass 1", "mass is given twice"),
        (f"{CLOUD} --dust Mars", "the dust model must be one of"),
        (f"{CLOUD} --cavity 0.5 {FIT}", "has no cavity"),
        (f"{CLOUD} --mach 1:2", "FROM:TO:COUNT"),
        (f"{CLOUD} --mach 1:2:1", "FROM:TO:COUNT"),
        (f"{CLOUD} --mach 1:2:1000000000000", "FROM:TO:COUNT"),
        (f"{CLOUD} --mach 0:2:3:log", "cannot reach 0"),
        (f"{CLOUD} --mach 1,,2", "mach must be a number"),
        (f"{CLOUD} --mach 1,-2", "mach must be"),
        (f"{CLOUD} --velocity 10,000", "no commas"),
        (f"{CLOUD} --mach 1:2:2000 --redshift 1:2:2000", "4000000 clouds"),
        (f"{CLOUD} --plot a.png", "--plot needs a TABLE or a sweep"),
        (f"{CLOUD} --mach 1:2:30 --redshift 1:2:30 --plot a.png", "30 lines"),
        (f"{CLOUD} --explain --method montecarlo", "other than montecarlo"),
        ("clusters stars.csv --plot-metallicity a.doc", "the ending must be"),
    ],
)
def test_bad_input_gets_one_message(line, message):
    result = invoke(line)
    assert (result.exit_code, result.stdout) == (1, "")
    (error,) = result.stderr.splitlines()
    assert message in error


def test_each_cluster_meets_the_cloud_of_its_own_metallicity():
    table = printed(f"clusters stars.csv {FIT} --atomic-data nebrin2025")
    # The authors' code, for 1e-4 and 1 Z☉ and for the configured 0.01.
    np.testing.assert_allclose(table["force_multiplier"], [118.0, 29.6, 82.6], rtol=0.01)
    assert table["birth_dust_to_gas"].tolist() == [1e-4, 1, 0.01]
    assert table["verdict"].tolist() == ["excluded", "allowed", "unbound"]
    assert table["verdict_sphere"].tolist() == ["excluded", "excluded", "unbound"]
    assert (table["sigma_star_min_sphere"] > 3 * table["sigma_star_min_shell"]).all()
    assert table["destruction_probability"][0] > table["destruction_probability"][1]  # the CMB
    assert set(table["method_shell"]) == {"table"}
    assert table["verdict_input"].tolist() == list("xyz")
    np.testing.assert_array_equal(table["colour"], [0.3, 0.4, np.nan])


def test_a_table_of_limits_keeps_its_metallicities_as_input():
    invoke(f"clusters stars.csv {FIT} -o limits.csv")
    again = printed(f"clusters limits.csv {FIT}")
    assert again["birth_dust_to_gas"].tolist() == [1e-4, 1, 0.01]


def test_a_flag_sets_the_cloud_of_all_clusters(tmp_path):
    (tmp_path / "one.csv").write_text("mass,radius,[Fe/H]\n1e5,1,-1\n")
    line = "clusters one.csv --method transfer --dust-to-gas 0.01 --mach 0 --density-HI 0"
    row = printed(f"{line} --density-HeI 0 --velocity 10 --cavity 0.95 --source-width 9.1").iloc[0]
    assert row["force_multiplier"] == pytest.approx(41, rel=0.03)  # another solver's
    assert row["method_shell"] == "transfer"


def test_one_absurd_row_does_not_stop_a_catalogue(tmp_path):
    (tmp_path / "odd.csv").write_text("name,mass,radius\na,1e5,1\nb,1e5,1e-15\nc,1e5,2\n")
    result = invoke(f"clusters odd.csv {FIT}")
    assert "1 of 3 clusters get no limits for their own gas" in result.stderr
    assert "3 of the 3 clusters have no metallicity" in result.stderr
    verdicts = pd.read_csv(io.StringIO(result.stdout))["verdict_shell"]
    assert verdicts.tolist() == ["allowed", "no data", "allowed"]


def test_catalogues_share_a_carried_column_only_if_it_is_of_one_kind(tmp_path):
    (tmp_path / "more.csv").write_text("mass,radius,colour,verdict\n1e5,,red,w\n")
    files = {name: {"file": f"{name}.csv"} for name in ("stars", "more")}
    config = load_config({"method": "fit", "clusters": {"catalogues": files}})
    with pytest.warns(UserWarning):
        table = limits_table(config, load_atomic_data())[-4:]
    assert table["colour"].tolist() == [0.3, 0.4, None, None]
    assert table["colour_input"].tolist() == [None, None, None, "red"]
    assert table["verdict_input"].tolist() == list("xyzw")
    assert table[-1]["verdict", "verdict_shell"].as_void().tolist() == ("no data", "no data")


@pytest.mark.filterwarnings("ignore::atomic.ValidityWarning")
def test_the_globulars_run_from_their_config_to_both_figures(root, outside, tmp_path):
    shutil.copy(outside / "samples/cat_lvdb_gc_harris.csv", "gc_harris.csv")
    config, data = load_config(read_config(root / "config/globulars.yaml")), load_atomic_data()
    limits = limits_table(config, data)
    globulars = limits[limits["catalogue"] != "high_redshift"]
    assert len(globulars) == 155
    first = rows(globulars, key="2ms_gc01")[0]
    assert first["sigma_star"] == pytest.approx(10**4.66 / (2 * np.pi * 3.99**2))
    assert first["birth_dust_to_gas"] == pytest.approx(10**-0.85)
    assert np.all(globulars["sigma_star_min_shell"] < globulars["sigma_star_min_sphere"])
    for geometry in ("sphere", "shell"):
        is_above = globulars["sigma_star"] > globulars[f"sigma_star_min_{geometry}"]
        assert np.all(is_above == (globulars[f"efficiency_{geometry}"] > 0.1))
    for figure, table in (
        (plane_figure, plane_table.tabulate(config, data, limits)),
        (metallicity_figure, metallicity_table.tabulate(config, data, limits)),
    ):
        render(figure.draw, table, ["figure.svg"])
        assert "Milky Way globulars (today)" in (tmp_path / "figure.svg").read_text()
        assert "today's sizes" in table.meta["assumes"]

"""`lyafeedback disperse`, against a separate implementation of its model."""

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from commands import invoke, printed

CLOUD = "disperse --mass 1e6 --radius 10 --metallicity 0.01"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def reference(root):
    return pd.read_csv(root / "tests/data/dispersal.csv", comment="#")


def test_one_cloud(reference):
    row, expected = printed(f"{CLOUD} --within free-fall").iloc[0], reference.iloc[0]
    for name in ("efficiency", "efficiency_without_lya", "force_multiplier", "sigma_star_min"):
        assert row[name] == pytest.approx(expected[name], rel=0.08), name
    assert row["efficiency_low"] < row["efficiency"] < row["efficiency_high"]
    assert row["efficiency_within"] > row["efficiency"]


def test_a_table_keeps_its_own_columns_and_units(reference):
    given = {"id": [f"c{row}" for row in reference.index], "mass": reference["mass"]}
    given |= {"radius [kpc]": reference["radius"] / 1e3, "Z/Zsun": reference["metallicity"]}
    pd.DataFrame(given).to_csv("clouds.csv", index=False)
    assert invoke("disperse clouds.csv -o found.ecsv").exit_code == 0
    found = Table.read("found.ecsv")
    assert found["id"].tolist() == given["id"]
    np.testing.assert_allclose(found["efficiency"], reference["efficiency"], rtol=0.15)
    np.testing.assert_allclose(found["sigma_star_min"], reference["sigma_star_min"], rtol=0.08)
    assert found["sigma_star_min"].unit == "solMass / pc2"


def test_the_explanation_names_the_leading_force_and_the_limit_on_the_multiplier():
    text = invoke("disperse --mass 1e6 --radius 10 --metallicity 1 --explain").stdout
    assert "ionised gas leads" in text
    assert "limited most by the HII region's dust" in text


@pytest.mark.parametrize(
    ("flags", "texts"),
    [
        ("--metallicity 0.01", ["(d)", "M = 10⁶ M☉"]),
        ("--metallicity 1e-3,0.01,1 --dust-survival 0.5,1", ["(b)", r"\mathrm{survival}$ = 0.5"]),
    ],
)
def test_one_cloud_is_drawn_against_time_and_a_sweep_against_its_flag(tmp_path, flags, texts):
    assert invoke(f"disperse --mass 1e6 --radius 10 {flags} --plot f.svg").exit_code == 0
    drawn = (tmp_path / "f.svg").read_text().replace("\N{NO-BREAK SPACE}", " ")
    assert [text for text in texts if text not in drawn] == []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("disperse --mass 1e6 --radius 10", "metallicity is required"),
        (f"{CLOUD} --within soon", "within must be a number"),
        (f"{CLOUD} --efficiency 0.3", "needs --plot"),
        (f"{CLOUD} --plot a.doc", "the ending must be"),
        (f"{CLOUD} --figure-width 3.3", "need --plot"),
        (f"{CLOUD} --plot a.png --figure-width 84", "from 2 to 30 inches, not 84"),
        (f"{CLOUD} --plot a.png --style mine", "neither a file nor one of matplotlib's styles"),
    ],
)
def test_bad_input_gets_one_message(line, message):
    result = invoke(line)
    assert (result.exit_code, result.stdout) == (1, "")
    (error,) = result.stderr.splitlines()
    assert message in error

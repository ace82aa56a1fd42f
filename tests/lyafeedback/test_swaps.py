"""Each kind of data that the config can swap reaches its table."""

import numpy as np
import pytest

from atomic import InputError, ValidityWarning, load_atomic_data
from lyafeedback.swaps.dust import dust_table
from lyafeedback.swaps.h2_lines import h2_lines_table
from lyafeedback.swaps.raman import raman_table
from lyafeedback.swaps.rates import partner_tables

AT_100_K = 400


@pytest.fixture
def saved(tmp_path):
    def save(text, name="data.csv"):
        (tmp_path / name).write_text(text)
        return {"file": str(tmp_path / name)}

    return save


def rate(partner, entry, atomic_data="default"):
    rates, _ = partner_tables(partner, {"cross_section": entry, "atomic_data": atomic_data})
    return rates["rate"][AT_100_K] / 1e-9


def test_power_law_with_units():
    law = {"area": "85 Angstrom2", "beta": 0.37, "speed": "1e4 m/s"}
    assert rate("He", {"power_law": law}) == pytest.approx(2.643, abs=1e-3)


def test_rate_table_overrides_either_set_and_warns_beyond_its_ends(saved):
    entry = {"rate_table": saved("T [K],rate [cm3/s]\n10,1e-9\n1000,4e-9\n"), "scale": 3}
    with pytest.warns(ValidityWarning, match="extrapolated"):
        assert rate("H2", entry, "nebrin2025") == pytest.approx(6)


def test_scale_alone_multiplies_the_built_in():
    assert rate("H", {"scale": 3}) == pytest.approx(3e9 * load_atomic_data().rate("H", 100))


def test_the_choice_of_ends_is_used(saved):
    entry = saved("E [K],sigma [cm2]\n100,1e-15\n1e7,1e-15\n") | {"below": "zero"}
    assert rate("H", entry) == pytest.approx(0.20498 * 2 / np.e, rel=1e-4)


def test_h2_levels_and_lines_of_a_two_level_molecule(saved):
    levels = saved("v,J,energy [K]\n0,0,0\n0,1,200\n", "levels.csv")
    lines = saved("v,J,weight\n0,1,0.5\n", "lines.csv")
    h2 = {"levels": levels, "lines": lines, "ortho_to_para": None}
    with pytest.warns(ValidityWarning, match=r"\(0, 1\): they stay in LTE"):
        table = h2_lines_table({"h2": h2, "atomic_data": "nebrin2025"})
    assert table["line_destruction"][AT_100_K] == pytest.approx(0.5 * 9 / (np.e**2 + 9))


def test_dust_from_a_model_a_number_and_a_file(saved):
    curve = saved("wavelength [micron],kappa_abs [m2/kg]\n0.1,5000\n0.2,5000\n")
    for entry, kappa in [({"model": "SMC"}, 7.172e4), ({"kappa_abs": 6e4}, 6e4), (curve, 5e4)]:
        (row,) = dust_table({"dust": entry, "atomic_data": "default"})
        assert row["kappa_abs"] == pytest.approx(kappa, rel=1e-4)
        assert row["cross_section"] / kappa * 1e26 == pytest.approx(1.372, abs=1e-3)


def test_raman_curve_is_read_at_lyman_alpha_and_must_reach_it(saved):
    header = "wavelength [Angstrom],cross_section [cm2]\n"
    (row,) = raman_table(saved(header + "1115.67,1e-25\n1315.67,3e-25\n"))
    assert row["cross_section"] / 1e-25 == pytest.approx(2)
    with pytest.raises(InputError, match=r"data\.csv: the wavelengths run from 1300"):
        raman_table(saved(header + "1300,1e-25\n1400,3e-25\n"))

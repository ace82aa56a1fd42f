"""Each kind of data that the config can swap reaches its table."""

from dataclasses import replace

import numpy as np
import pytest

from atomic import InputError, ValidityWarning, load_atomic_data
from atomic.h2.line_table import lines_in
from atomic.stored import read_stored
from cloudmodel import Cloud
from cloudmodel.physics.destruction import line_destruction, total_destruction
from cloudmodel.physics.h2_lines import losses
from lyafeedback.jobs.writing import write_table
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
    table = h2_lines_table({"h2": h2, "atomic_data": "nebrin2025"})
    assert table["line_destruction"][AT_100_K] == pytest.approx(0.5 * 9 / (np.e**2 + 9))


def with_h2(tmp_path, atomic_data="default", **h2):
    """The atomic data, after the H₂ table of these settings has been stored and read back."""
    settings = {"levels": None, "lines": None, "ortho_to_para": None} | h2
    write_table(h2_lines_table({"h2": settings, "atomic_data": atomic_data}), tmp_path / "h2.ecsv")
    table = read_stored(tmp_path / "h2.ecsv")
    fields = {"h2_line_destruction": table["line_destruction"], "h2_lines": lines_in(table)}
    return replace(load_atomic_data(), **fields)


DENSE = Cloud(column_HI=1e22, column_H2=1e22, temperature=1000, density_HI=1e10)
THIN = replace(DENSE, density_HI=100)
FAR_AND_NEAR = "v,J,wavelength [Angstrom],f\n0,0,1100,0.002\n0,1,1050,0.02\n"


def test_stored_h2_table_is_the_built_in_set(tmp_path):
    stored, builtin = (losses(THIN, data)[1] for data in (with_h2(tmp_path), load_atomic_data()))
    np.testing.assert_array_equal(stored.strength, builtin.strength)


def test_far_lines_do_not_count_as_at_lyman_alpha(saved, tmp_path):
    data = with_h2(tmp_path, lines=saved(f"{FAR_AND_NEAR}2,5,1216.1,0.03\n2,6,1215.7,0.035\n"))
    assert line_destruction(DENSE, data) / 1.07e-7 == pytest.approx(1, abs=0.01)
    assert losses(DENSE, data)[1].velocity == pytest.approx([7.4, 106.0], abs=0.1)


def test_a_list_without_a_near_line_warns_and_destroys_nothing(saved, tmp_path):
    with pytest.warns(ValidityWarning, match="no H2 line is within"):
        data = with_h2(tmp_path, lines=saved(FAR_AND_NEAR))
    assert line_destruction(DENSE, data) == 0
    assert not losses(DENSE, data)[1].velocity.size


def test_a_real_list_is_cut_to_what_matters(outside, tmp_path):
    with pytest.warns(ValidityWarning, match="lack"):
        data = with_h2(tmp_path, lines={"file": str(outside / "h2/h2_lines_near_lya.csv")})
    assert line_destruction(DENSE, data) / 1.027e-7 == pytest.approx(1, abs=0.02)
    assert 14 < losses(DENSE, data)[1].velocity.size < 50


def test_lines_without_wavelengths_stay_at_line_centre(saved, tmp_path):
    data = with_h2(tmp_path, lines=saved("v,J,weight\n2,6,0.082\n2,5,0.069\n"))
    destruction, lines = losses(THIN, data)
    assert destruction / total_destruction(THIN, load_atomic_data()) == pytest.approx(1)
    assert not lines.velocity.size


def test_a_level_below_the_fitted_ones_stays_in_lte(saved, tmp_path):
    with pytest.warns(ValidityWarning, match=r"\(0, 1\): they stay in LTE"):
        data = with_h2(tmp_path, lines=saved("v,J,weight\n0,1,0.5\n"))
    assert line_destruction(THIN, data) == pytest.approx(line_destruction(DENSE, data))


def test_papers_set_leaves_lte_only_when_given_populations(tmp_path):
    assert with_h2(tmp_path, "nebrin2025", ortho_to_para=3).h2_lines is None
    data = with_h2(tmp_path, "nebrin2025", populations={"file": "data/h2/populations.ecsv"})
    assert line_destruction(THIN, data) < 1e-3 * line_destruction(DENSE, data)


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

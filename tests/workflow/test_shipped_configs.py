import shutil

import numpy as np
import pytest


def test_published_table_gives_the_reference_rates(folder, outside):
    shutil.copy(outside / "hh_cross_2s2p_tot.dat", folder.path)
    folder.run("results/atomic/rates/H.ecsv", "--configfile", "config/published.yaml")
    table = folder.table("atomic/rates/H.ecsv")[::200]
    assert table["temperature"].tolist() == [1, 10, 100, 1e3, 1e4, 1e5]
    expected = [1.0624e-11, 3.3548e-11, 3.4924e-10, 2.7431e-9, 9.7797e-9, 2.6036e-8]
    np.testing.assert_allclose(table["rate"], expected, rtol=1e-3)


def test_another_file_does_not_pass_for_the_published_table(folder):
    (folder.path / "hh_cross_2s2p_tot.dat").write_text("1 1e-15\n2 1e-15\n")
    output = folder.run("--configfile", "config/published.yaml", fails=True)
    assert "has the SHA-256" in output
    assert "Traceback" not in output


def test_papers_settings_give_the_papers_overview(folder):
    folder.run("results/figures/overview.png", "--configfile", "config/nebrin2025.yaml")
    table = folder.table("figures/overview.ecsv")
    table = table[np.isclose(table["column_HI"], 1e22)]
    for metallicity, expected in {1e-4: 118.0, 0.01: 82.6, 0.1: 51.4, 1: 29.6}.items():
        (row,) = table[np.isclose(table["metallicity"], metallicity)]
        assert row["force_multiplier"] == pytest.approx(expected, rel=0.01)
        assert row["pressure_ratio"] == pytest.approx(0.178 * expected, rel=0.01)
    assert (folder.path / "results/figures/overview.pdf").read_bytes().startswith(b"%PDF")

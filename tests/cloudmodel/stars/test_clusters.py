import numpy as np
import pytest

from atomic.plumbing.resources import resource
from cloudmodel.feedback import Stars
from cloudmodel.stars.clusters import cluster_limits
from lyafeedback.reading.clusters import read_clusters

HEADER = "name,mass,mass_err_up,mass_err_down,radius,radius_err_up,radius_err_down,age"


def limits(tmp_path, row):
    """One cluster against the limit of M_F = 100, which is 417 M☉/pc²."""
    path = tmp_path / "clusters.csv"
    path.write_text(f"{HEADER}\nA,{row}\n")
    return cluster_limits(read_clusters(path), 100, Stars())[0]


# At 1 pc the limit is 2620 M☉.
@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ("5000,100,100,1,,,", "allowed"),
        ("1000,100,100,1,,,", "excluded"),
        ("3000,100,1000,1,,,", "marginal"),
        ("2000,1000,100,1,,,", "marginal"),
        ("3000,,,1,0.2,0,", "marginal"),
        ("1000,,,1,0,1,", "marginal"),
        ("5000,,,<1,,,", "allowed"),
        ("1000,,,<1,,,", "undetermined"),
        (">1000,,,1,,,", "undetermined"),
        ("<1000,,,1,,,", "excluded"),
        ("<5000,,,1,,,", "undetermined"),
        ("1000,,,>1,,,", "excluded"),
        ("<1000,,,<1,,,", "undetermined"),
        # These cross in 4.7, 2.1 and 4.7 Myr.
        ("1000,,,1,,,4", "unbound"),
        ("1000,,,1,,,5", "excluded"),
        ("5000,,,1,,,2", "unbound"),
        ("1000,,,1,,,>4", "excluded"),
        ("1000,,,<1,,,4", "undetermined"),
        ("1000,,,>1,,,4", "unbound"),
    ],
)
def test_verdicts_respect_errors_and_limits(tmp_path, row, verdict):
    assert limits(tmp_path, row)["verdict"] == verdict


def test_derived_columns(tmp_path):
    row = limits(tmp_path, "1e6,1e6,5e5,1,,,1.49")
    sigma = 1e6 / (2 * np.pi)
    found = tuple(row["sigma_star_low", "sigma_star", "sigma_star_high"])
    assert found == pytest.approx((sigma / 2, sigma, 2 * sigma))
    assert row["max_force_multiplier"] == pytest.approx(sigma / 4.17, rel=1e-3)
    assert row["dynamical_age"] == pytest.approx(10, rel=1e-3)


def test_the_radius_counts_twice_in_the_error_bar(tmp_path):
    row = limits(tmp_path, "1e6,,,1,1,0.75,")
    assert row["sigma_star_low"] == pytest.approx(1e6 / (2 * np.pi * 2**2))
    assert row["sigma_star_high"] == pytest.approx(1e6 / (2 * np.pi * 0.25**2))


def test_the_implied_efficiency_turns_its_cloud_into_the_cluster(tmp_path):
    row = limits(tmp_path, "1e5,,,1,,,")
    cloud = row["sigma_star"] / row["efficiency"]
    assert Stars().efficiency(100, cloud) == pytest.approx(row["efficiency"])


def test_a_surface_density_stands_in_for_the_mass_in_the_crossing_time(tmp_path):
    (tmp_path / "c.csv").write_text(f"sigma,radius,age\n{1e6 / (2 * np.pi)},1,0.1\n")
    (row,) = cluster_limits(read_clusters(tmp_path / "c.csv"), 100, Stars())
    assert (row["crossing_time"], row["verdict"]) == (pytest.approx(0.149, rel=1e-3), "unbound")


def test_shipped_clusters():
    table = cluster_limits(read_clusters(resource("data/clusters.ecsv")), 82.6, Stars())
    adamo, mowla = (table[table["source"] == name] for name in ("Adamo+2024", "Mowla+2024"))
    assert adamo["sigma_star"].tolist() == [1.92e5, 1.93e5, 1.3e5, 2.39e5, 6.92e5]
    assert adamo["sigma_star_limit"].tolist() == ["", "", ">", "", ""]
    assert adamo["sigma_star_low"][0] == pytest.approx(1.92e5 - 1.44e5)
    from_mass = adamo["mass"] / (2 * np.pi * adamo["radius"] ** 2) / adamo["sigma_star"]
    assert (from_mass.min().round(1), from_mass.max().round(1)) == (1.4, 2.1)
    assert mowla["sigma_star_limit"].tolist() == [">"] * 10
    assert set(table["verdict"]) == {"allowed"}  # as the paper finds
    assert adamo["redshift"].tolist() == [9.625] * 5
    (sunburst,) = table[~table["dynamical_age"].mask]
    assert (sunburst["name"], sunburst["metallicity"]) == ("Sunburst", 0.22)
    assert sunburst["dynamical_age"] == pytest.approx(0.3 * (4.4985e4 / 8**3) ** 0.5, rel=1e-3)

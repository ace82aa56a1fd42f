"""Each cluster is judged at its own radius and metallicity, with the metallicity's errors."""

import pytest
from astropy.table import Table

from cloudmodel import StarFormingCloud, load_atomic_data
from lyafeedback.config.layers import load_config
from lyafeedback.studies.clusters.limits import limits_table


def judged(path, **clusters) -> Table:
    catalogues = {"high_redshift": None, "mine": {"file": str(path)}}
    settings = load_config({"clusters": {"catalogues": catalogues, **clusters}})
    return limits_table(settings, load_atomic_data())


def limit_at(metallicity, radius=4):
    return StarFormingCloud(mass=1, radius=radius, metallicity=metallicity).sigma_star_min()


def test_the_errors_of_a_metallicity_reach_the_verdict(root, tmp_path):
    """The file's clusters have 348 M☉/pc², and [Fe/H] = −1 ± 1, −2 and under −1."""
    text = (root / "tests/data/reading/metallicity_errors.csv").read_text()
    # At this mass they have 119 M☉/pc², which is between the limits at 0.1 and at 0.01 Z☉.
    (tmp_path / "light.csv").write_text(text.replace("3.5e4", "1.2e4"))
    (tmp_path / "heavy.csv").write_text(text)
    light, heavy = judged(tmp_path / "light.csv"), judged(tmp_path / "heavy.csv")
    assert light["verdict"].tolist() == ["marginal", "excluded", "undetermined"]
    assert heavy["verdict"].tolist() == ["allowed", "allowed", "undetermined"]
    with_errors, exact, upper_limit = heavy
    ends = with_errors["sigma_star_min_low", "sigma_star_min", "sigma_star_min_high"]
    assert tuple(ends) == pytest.approx(limit_at([1, 0.1, 0.01]), rel=1e-3)
    assert exact["sigma_star_min_low"] == exact["sigma_star_min_high"]
    assert heavy["sigma_star_min_limit"].tolist() == ["", "", ">"]
    assert upper_limit["sigma_star_min_high"] == pytest.approx(limit_at(0), rel=1e-3)


@pytest.mark.filterwarnings("ignore:.*the diffusion theory.*25%")  # in turbulence
def test_they_reach_it_through_a_given_birth_cloud_too(root):
    # The paper's code gives this cloud M_F = 82.6 at 0.01 Z☉ and 29.6 at 1, for its own dust.
    path = root / "tests/data/reading/metallicity_errors.csv"
    catalogues = {"high_redshift": None, "mine": {"file": str(path)}}
    clusters = {"catalogues": catalogues, "birth_cloud": {"column_HI": 1e22}}
    settings = load_config({"method": "fit", "clusters": clusters})
    row = limits_table(settings, load_atomic_data("nebrin2025"))[0]
    ends = row["sigma_star_min_low"], row["sigma_star_min_high"]
    assert ends == pytest.approx((4.17 * 29.6, 4.17 * 82.6), rel=0.01)


def test_no_cluster_gets_the_gas_of_another(tmp_path):
    """The searches drop each row as it converges, so these are unlike enough to end in turn."""
    rows = [
        "A,1e5,1,-4",
        "B,2e4,3,-1",
        "C,3e6,9,-2.5",
        "D,1e3,0.1,-7",
        "E,1e7,60,0.3",
        "F,50,20,-6",
    ]

    def results(*lines):
        (tmp_path / "c.csv").write_text("\n".join(["name,mass,radius,[Fe/H]", *lines]))
        table = judged(tmp_path / "c.csv")
        table.sort("name")
        return table

    forward, backward = results(*rows), results(*rows[::-1])
    for name in forward.colnames:
        if name.startswith(("sigma_star_min_s", "efficiency")) or name == "sigma_star_min":
            assert forward[name].tolist() == pytest.approx(backward[name].tolist(), rel=1e-6), name


@pytest.mark.parametrize(
    "birth_cloud", [None, {"density_HI": 0, "density_HeI": 0, "column_HI": 1e24}]
)
def test_the_range_of_a_limit_is_for_the_clusters_own_gas(tmp_path, birth_cloud):
    """Only the last cluster has errors, so its row in the search is not its row in the table."""
    header = "name,mass,radius,redshift,Z/Zsun,Z/Zsun_min,Z/Zsun_max"
    other, last = "A,1e5,1,30,0.1,,", "B,3e6,9,0,1e-4,1e-6,2e-4"

    def highest(*lines):
        (tmp_path / "c.csv").write_text("\n".join([header, *lines]))
        row = judged(tmp_path / "c.csv", birth_cloud=birth_cloud)[-1]
        assert row["sigma_star_min_high"] > 1.01 * row["sigma_star_min"]
        return row["sigma_star_min_high"]

    assert highest(other, last) == pytest.approx(highest(last), rel=1e-6)

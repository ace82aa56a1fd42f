"""What a release has stored must open in every later one. Never regenerate these files."""

import pickle
import shutil

import pytest
from against_references import read_clouds

from atomic import InputError, load_atomic_data
from cloudmodel import Cloud, Profile, StarFormingCloud, Stars, force_multiplier
from cloudmodel.physics.destruction import line_destruction
from cloudmodel.physics.h2_lines import losses
from cloudmodel.physics.options import Options
from cloudmodel.table.clouds import in_numpy
from cloudmodel.table.network import read_networks
from lyafeedback.config.files import read_config
from lyafeedback.config.layers import load_config


def test_atomic_tables_of_format_1(root):
    data = load_atomic_data(root / "tests/data/format_1")
    assert data.rate("He", 100) / 2.643e-9 == pytest.approx(1, abs=1e-3)
    assert data.h2_line_destruction[3] / 1.027e-7 == pytest.approx(1, abs=2e-3)
    assert data.dust_cross_section / 0.941e-21 == pytest.approx(1, abs=1e-3)
    assert data.raman_cross_section == 2.1e-25


THIN = Cloud(column_HI=1e22, temperature=1000, density_HI=100, density_H2=1)


def test_format_1_keeps_its_h2_term_in_lte_at_line_centre(root):
    destruction, lines = losses(THIN, load_atomic_data(root / "tests/data/format_1"))
    assert destruction / 1.027e-9 == pytest.approx(1, abs=2e-3)
    assert not lines.velocity.size


def test_atomic_tables_of_format_2(root):
    data = load_atomic_data(root / "tests/data/format_2")
    assert data.h2_line_destruction[3] / 1.027e-7 == pytest.approx(1, abs=2e-3)
    assert line_destruction(THIN, data) / (1.027e-9 * 2.97e-4) == pytest.approx(1, abs=0.05)
    assert losses(THIN, data)[1].velocity[:2] == pytest.approx([13.6, 98.6], abs=0.1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("departures:", "other:", "lacks departures"),
        ("population_v2_J6", "other", "lacks population_v2_J6"),
        ("1215.725, ", "", "damaged list"),
        ("1215.725", "-1215.725", "damaged list.*wavelength"),
    ],
)
def test_a_damaged_line_list_is_refused(root, tmp_path, old, new, message):
    path = (
        shutil.copytree(root / "tests/data/format_2/atomic", tmp_path / "atomic") / "h2_lines.ecsv"
    )
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"h2_lines\.ecsv.*{message}"):
        load_atomic_data(tmp_path)


@pytest.mark.parametrize("name", ["format_1", "release_2", "release_3"])
def test_configs_of_earlier_releases(root, name):
    stored = read_config(root / "tests/data" / name / "config.yaml")
    assert same_keys(load_config(stored), stored) == stored


def same_keys(loaded, stored):
    """The settings without the keys that have been added since."""
    if not isinstance(stored, dict):
        return loaded
    return {key: same_keys(loaded[key], value) for key, value in stored.items()}


def test_networks_of_format_3(root):
    """They would give nonsense after a change to the features, which needs a new format."""
    networks = read_networks(root / "tests/data/format_3/multiplier_networks.npz")
    rows, clouds = read_clouds("hii.csv")
    found, _ = in_numpy(clouds, load_atomic_data(), Options.checked(True, 0, None), networks)
    assert found == pytest.approx(rows["force_multiplier"], rel=0.08)


def test_objects_that_release_2_pickled(root):
    """make_release_2_pickle.py says what the file holds."""
    stored = pickle.loads((root / "tests/data/release_2/objects.pickle").read_bytes())
    made_now = {
        "cloud": Cloud(column_HI=1e22, temperature=100, dust_to_gas=0.01),
        "clouds": Cloud(column_HI=[1e19, 1e20], temperature=100, cavity=0.5),
        "profile": Profile(radius=[0.5, 1], density_HI=10, temperature=100),
    }
    for name, gas in made_now.items():
        assert force_multiplier(stored[name]) == pytest.approx(force_multiplier(gas), rel=1e-12)
    old, new = (
        StarFormingCloud(mass=1e6, radius=10, metallicity=0.01, stars=stars).sigma_star_min()
        for stars in (stored["stars"], Stars(bound_efficiency=0.2))
    )
    assert old == new
    assert "dust and Raman scattering: depth 0.0941" in str(stored["explanation"])
    lengths = [len(stored[name].to_table()) for name in ("solution", "spectrum", "profiles")]
    assert lengths == [1, 2, 2]

import pytest
import yaml

from atomic import InputError
from lyafeedback.config.checks import _schema
from lyafeedback.config.files import read_config
from lyafeedback.config.layers import load_config, scenario_config
from lyafeedback.jobs.recipes import check_files


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("metod: fit", "unknown key metod; did you mean method"),
        ("method: exact", "key method: 'exact' is not one of"),
        ("cross_sections: {Li: {scale: 2}}", "cross_sections: unknown key Li"),
        ("cross_sections: {H: {file: a, energy_units: eV}}", "did you mean energy_unit"),
        ("cross_sections: {H: a.dat}", r"cross_sections\.H: needs keys and values"),
        ("cross_sections: {H: {energy_unit: eV}}", r"cross_sections\.H: needs just one of"),
        ("cross_sections: {H: {file: a, power_law: {area: 1, beta: 1}}}", "needs just one of"),
        ("cross_sections: {H: {url: 'http://127.0.0.1/a'}}", "'sha256' is a dependency"),
        ("cross_sections: {H: {scale: -1}}", r"cross_sections\.H\.scale: -1 is less"),
        ("cross_sections: {H: {scale: .nan}}", r"H\.scale must be a finite number"),
        ("dust: {model: soot}", "dust: the dust model must be one of"),
        ("dust: {model: SMC, kappa_abs: 1}", "dust: needs just one of"),
        ("overview: {cloud: {temperature: -5}}", r"overview\.cloud: temperature must be"),
        ("overview: {cloud: {temperature: 5 kg}}", "temperature needs a unit like K"),
        ("overview: {cloud: {temprature: 5}}", "did you mean temperature"),
        ("overview: {cloud: {column_HI: 1e22}}", "column_HI: is set by this plane"),
        ("overview: {metallicity: {from: 5}}", r"overview\.metallicity: .*below its `to`"),
        ("stars: {population: PopIII_40}", "stars: light_to_mass is not built in"),
        ("scenarios: {a: {method: exact}}", "scenario a: config key method"),
        ("scenarios: {a: {colt: null}}", r"scenarios\.a: unknown key colt"),
        ("close_coupling: {energies: {points: 2e9}}", r"energies\.points: .* maximum of 100000"),
        (f"clusters: {{multipliers: {[1] * 21}}}", "may hold 20 entries at most, not 21"),
        ("figures: {width: 84}", "figures: a figure's width must be from 2 to 30 inches"),
        ("figures: {width: {cluster: 3}}", "width: unknown key cluster; did you mean clusters"),
        ("figures: {formats: [jpg]}", r"figures\.formats\.0: 'jpg' is not one of"),
        ("figures: {style: mine.mplstyle}", "figures: the style mine.mplstyle is neither a file"),
        ("scenarios: {../a: {}}", "a scenario's name may hold only"),
    ],
)
def test_bad_settings_are_named(text, message):
    with pytest.raises(InputError, match=message):
        load_config(yaml.safe_load(text))


def test_layers_and_numbers(tmp_path):
    (tmp_path / "config.yaml").write_text("method: fit\npop3: {cloud: {column_HI: 1e24, mach: 1}}")
    config = load_config({"pop3": {"cloud": {"mach": 2}}})
    assert config["method"] == "fit"
    assert config["pop3"]["cloud"] == {
        "column_HI": 1e24,
        "mach": 2,
        "redshift": 15,
        "temperature": 1000,
    }


def test_a_configfile_may_be_a_template(tmp_path):
    (tmp_path / "a.yaml").write_text("__use_yte__: true\nraman: {cross_section: '?2 * 1e-25'}\n")
    config = load_config(read_config(tmp_path / "a.yaml", templates=True))
    assert config["raman"] == {"cross_section": 2e-25}


def test_a_scenarios_file_does_not_inherit_the_baselines_units():
    baseline = {"H": {"file": "a", "area_unit": "m2"}, "He": {"scale": 2}}
    scenario = {"cross_sections": {"H": {"file": "b"}}}
    config = load_config({"cross_sections": baseline, "scenarios": {"new": scenario}})
    merged = scenario_config(config, "new")["cross_sections"]
    assert (merged["H"], merged["He"]) == ({"file": "b"}, {"scale": 2})


def test_a_scenario_that_only_scales_keeps_the_baselines_data():
    baseline = {"H": {"file": "a", "scale": 2}}
    scenario = {"cross_sections": {"H": {"scale": 3}}}
    config = load_config({"cross_sections": baseline, "scenarios": {"new": scenario}})
    assert scenario_config(config, "new")["cross_sections"]["H"] == {"file": "a", "scale": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [("method: [fit", "not valid YAML"), ("method: fit\nmethod: series", "method twice.*line 2")],
)
def test_broken_yaml(tmp_path, text, message):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_config({})


def test_a_missing_file_is_named_before_anything_runs():
    with pytest.raises(InputError, match=r"missing\.csv, which does not exist"):
        check_files(load_config({"raman": {"file": "missing.csv"}}))


def test_the_readme_beside_a_catalogue_counts_among_its_files(tmp_path):
    for name in ("table1.dat", "ReadMe"):
        (tmp_path / name).write_text(name)
    assert list(check_files({"file": "table1.dat"})) == ["table1.dat", "ReadMe beside table1.dat"]


def test_a_later_layers_file_does_not_inherit_from_an_earlier_one_in_a_scenario_either():
    old, new = {"H": {"file": "a", "frame": "laboratory", "scale": 2}}, {"H": {"file": "b"}}
    layers = [
        {"cross_sections": swap, "scenarios": {"v1.0": {"cross_sections": swap}}}
        for swap in (old, new)
    ]
    config = load_config(*layers)
    assert config["cross_sections"]["H"] == {"file": "b"}
    assert config["scenarios"]["v1.0"]["cross_sections"] == new


def unbounded(schema, key=""):
    """Yield the keys of the counts and lists that a schema lets grow without limit."""
    if isinstance(schema, list):
        schema = dict(enumerate(schema))
    if isinstance(schema, dict):
        kinds = schema.get("type")
        kinds = {kinds} if isinstance(kinds, str) else set(kinds or ())
        if "integer" in kinds and "string" not in kinds and "maximum" not in schema:
            yield key
        if "array" in kinds and "maxItems" not in schema:
            yield key
        for name, part in schema.items():
            yield from unbounded(part, key if name == "properties" else f"{key}.{name}")


def test_every_size_has_a_maximum():
    assert [key for key in unbounded(_schema()) if not key.endswith(".seed")] == []

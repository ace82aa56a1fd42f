"""What `lyafeedback run` makes of its arguments, without running a job."""

import os
from pathlib import Path

import pytest
from snakemake.cli import parse_config
from snakemake.settings.types import ConfigSettings

from atomic import InputError
from lyafeedback.config.layers import load_config
from lyafeedback.jobs.arguments import config_layers, parsed
from lyafeedback.jobs.progress import WATCHED
from lyafeedback.jobs.running import run_workflow

OLD = "cross_sections: {H: {file: a.dat, frame: laboratory, scale: 2, source: A}}\nmethod: fit"


@pytest.fixture(autouse=True)
def two_configs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.yaml").write_text(OLD)
    Path("b.yaml").write_text("cross_sections: {H: {file: b.dat}}")


def config_from(*arguments):
    options, _ = parsed(arguments)
    given = ConfigSettings(config=parse_config(options.config), configfiles=options.configfile)
    config = load_config(*config_layers(given, arguments))
    # A job on a cluster starts from what Snakemake passes on.
    passed = ConfigSettings(config=parse_config(given.config_args), configfiles=given.configfiles)
    assert load_config(*config_layers(passed, [])) == config
    return config


@pytest.mark.parametrize(
    "arguments",
    [
        ["--configfile", "a.yaml", "b.yaml"],
        ["--configfile", "a.yaml", "--configfiles=b.yaml"],
        ["--configfile", "a.yaml", "--config", "cross_sections={H: {file: b.dat}}"],
        [
            "-C",
            "cross_sections={H: {file: a.dat, scale: 2}}",
            "method=fit",
            "--config",
            "cross_sections={H: {file: b.dat}}",
        ],
    ],
)
def test_a_later_file_replaces_an_earlier_one_whole(arguments):
    config = config_from(*arguments)
    assert (config["cross_sections"]["H"], config["method"]) == ({"file": "b.dat"}, "fit")


def test_nested_values_have_their_types():
    config = config_from(
        "--config",
        "cross_sections={H: {scale: 3}, He: {file: 2024, sheet: 2, source: Ångström 1862}}",
        "colt=null",
        "raman=",
        "overview={cloud: {velocity: 3 km/s, temperature: 1e3}, regions: {Local GMCs: null}}",
        "clusters={multipliers: [10, 2.5]}",
    )
    assert config["cross_sections"]["H"] == {"scale": 3}
    assert config["cross_sections"]["He"] == {"file": "2024", "sheet": 2, "source": "Ångström 1862"}
    assert config["colt"] is config["raman"] is config["overview"]["regions"]["Local GMCs"] is None
    cloud = config["overview"]["cloud"]
    assert (cloud["velocity"], cloud["temperature"]) == ("3 km/s", 1000)
    assert config["clusters"]["multipliers"] == [10, 2.5]


@pytest.mark.parametrize("separator", ["=", " "])
def test_shipped_configs_are_found_outside_a_checkout(separator):
    arguments = f"--configfile{separator}config/nebrin2025.yaml".split()
    assert config_from(*arguments)["atomic_data"] == "nebrin2025"


@pytest.mark.parametrize(
    ("line", "cores", "jobs"),
    [("-kc1", 1, None), ("--cores=1", 1, None), ("-kj 1", None, 1), ("-k", 64, None)],
)
def test_all_cores_are_taken_only_if_none_are_given(monkeypatch, line, cores, jobs):
    monkeypatch.setattr("snakemake.cli.available_cpu_count", lambda: 64)
    options, _ = parsed(line.split())
    assert (options.cores, options.jobs) == (cores, jobs)


def test_a_target_after_config_is_explained():
    with pytest.raises(InputError, match="A target goes before --config"):
        parsed(["--config", "method=fit", "figures"])


def test_plain_snakemake_may_not_drop_a_repeated_flag():
    given = ConfigSettings(configfiles=[Path("b.yaml")])
    with pytest.raises(InputError, match="only the last --configfile"):
        config_layers(given, ["--configfile", "a.yaml", "--configfile", "b.yaml"])


def test_the_jobs_variables_end_with_the_run(monkeypatch, root):
    seen = {}
    monkeypatch.setattr("snakemake.cli.args_to_api", lambda *_: seen.update(os.environ))
    monkeypatch.setenv("PYTHONPATH", "mine")
    monkeypatch.setenv("XDG_CACHE_HOME", "a.yaml")  # no folder, so it cannot be written
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    before = dict(os.environ)

    run_workflow([])
    assert seen["PYTHONPATH"] == f"{root}{os.pathsep}mine"
    assert seen["XDG_CACHE_HOME"] == str(Path(".snakemake/cache").absolute())
    assert seen["PYTHONSAFEPATH"] == seen[WATCHED] == "1"
    assert dict(os.environ) == before

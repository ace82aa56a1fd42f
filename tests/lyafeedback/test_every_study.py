"""Each study is complete, and its table has the values in its expected.yaml."""

import json
import warnings
from functools import cache
from importlib import import_module

import numpy as np
import pytest
import yaml

from atomic import ValidityWarning, load_atomic_data
from atomic.partners import PARTNERS
from lyafeedback.config.files import normalised
from lyafeedback.config.layers import load_config, run_configs
from lyafeedback.jobs.provenance import stamp
from lyafeedback.jobs.writing import write_table
from lyafeedback.studies import FOLDER, all_studies
from lyafeedback.studies.clusters.limits import limits_table
from lyafeedback.swaps.dust import dust_table
from lyafeedback.swaps.h2_lines import h2_lines_table
from lyafeedback.swaps.raman import raman_table
from lyafeedback.swaps.rates import merged_rates, partner_tables

STUDIES = all_studies()
ATOMIC_KEYS = ("atomic_data", "cross_sections", "h2", "dust", "raman")


def checks(name):
    path = FOLDER / name / "expected.yaml"
    return normalised(yaml.safe_load(path.read_text(encoding="utf-8"))) if path.exists() else []


@cache
def atomic_tables(settings):
    config = json.loads(settings)
    tables, rates = {}, {}
    for partner in PARTNERS:
        chosen = config | {"cross_section": config["cross_sections"].get(partner)}
        rates[partner], tables[f"cross_sections/{partner}"] = partner_tables(partner, chosen)
    return tables | {
        "rates": merged_rates(rates),
        "h2_lines": h2_lines_table(config),
        "dust": dust_table(config),
        "raman": raman_table(config["raman"]),
    }


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """Return the table that the workflow would write to a path, without starting Snakemake."""

    @cache
    def atomic_data(settings):
        folder = tmp_path_factory.mktemp("atomic")
        for name, table in atomic_tables(settings).items():
            if "/" not in name:
                write_table(table, folder / f"{name}.ecsv")
        return load_atomic_data(folder)

    @cache
    def runs(overrides):
        return run_configs(load_config(json.loads(overrides)))

    @cache
    def table(path, overrides):
        run = max(filter(path.startswith, runs(overrides)), key=len)
        config = runs(overrides)[run]
        stage, name = path.removeprefix(f"{run}/").removesuffix(".ecsv").split("/", 1)
        atomic = json.dumps({key: config[key] for key in ATOMIC_KEYS})
        if stage == "atomic":
            return atomic_tables(atomic)[name]
        if stage == "clusters":
            return limits_table(config, atomic_data(atomic))
        study = STUDIES[name]
        inputs = {key: table(p.format(run=run), overrides) for key, p in study.tables.items()}
        if study.atomic_data:
            inputs["data"] = atomic_data(atomic)
        settings = {key: config[key] for key in study.settings}
        tabulate = import_module(f"lyafeedback.studies.{name}.table").tabulate
        return stamp(tabulate(settings, **inputs), settings, {})

    def quietly(path, overrides):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)
            return table(path, json.dumps(overrides))

    return quietly


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_is_complete(root, name):
    for part in ("table.py", "figure.py", "caption.rst"):
        assert (FOLDER / name / part).is_file()
    assert STUDIES[name].title
    assert checks(name), "it needs an expected.yaml"
    assert f"`{name}`" in (root / "docs/workflow.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [n for n, s in STUDIES.items() if s.section == "Discussion"])
def test_a_headline_study_has_expected_values_for_the_default_settings(name):
    assert any("config" not in check for check in checks(name))


def test_a_swapped_cross_section_shows_its_effect_on_the_limit(result):
    """Collisions destroy photons in a dense shell, which counts where there is little dust."""
    faster = {"scenarios": {"faster": {"cross_sections": {"H": {"scale": 1000}}}}}
    table = result("results/scenarios/faster/figures/comparison.ecsv", faster)
    limits = table[(table["table"] == "dispersal") & (table["radius"] == 1).filled(False)]
    assert limits["ratio"][0] < 0.8
    assert limits["ratio"][-1] == pytest.approx(1, abs=0.01)  # dust rules at solar metallicity
    assert any(line.startswith("dispersal: the limit on Σ*") for line in table.meta["summary"])


def test_a_swapped_dust_model_shows_its_effect_on_each_clusters_limit(result):
    """The scenario's dust absorbs a tenth as much, so Lyα pushes harder."""
    clean = {"scenarios": {"clean": {"dust": {"kappa_abs": 6850}}}}
    table = result("results/scenarios/clean/figures/comparison.ecsv", clean)
    limits = table[(table["table"] == "clusters") & (table["quantity"] == "sigma_star_min")]
    assert len(limits) == 16
    assert np.all(limits["ratio"] > 1.1)
    assert any(line.startswith("clusters: the limit on Σ*") for line in table.meta["summary"])


def test_no_folder_with_a_caption_is_overlooked():
    assert {path.parent.name for path in FOLDER.glob("*/caption.rst")} == set(STUDIES)


@pytest.mark.parametrize(
    ("name", "check"),
    [
        pytest.param(
            name, check, id=f"{name}-{number}", marks=[pytest.mark.slow] * check.get("slow", False)
        )
        for name in STUDIES
        for number, check in enumerate(checks(name), 1)
    ],
)
def test_values_from_outside_the_code(result, name, check):
    assert set(check) <= {"from", "config", "at", "along", "values", "within", "slow"}
    assert check["from"] and check["values"]
    overrides = check.get("config", {})
    run = "/scenarios/".join(["results", *overrides.get("scenarios", {})])
    table = result(f"{run}/figures/{name}.ecsv", overrides)
    assert table.meta["assumes"]
    for column, value in check["at"].items():
        if isinstance(value, str):
            same = table[column] == value
        else:
            same = np.ma.abs(table[column] - value) <= 1e-4 * abs(value)
        table = table[np.ma.filled(same, False)]
        assert len(table), f"no row is left with {column} = {value}"
    for column, value in check["values"].items():
        found = table[column].tolist()
        for axis, place in check.get("along", {}).items():
            order = np.argsort(table[axis])
            found = [np.interp(place, table[axis][order], table[column][order], np.nan, np.nan)]
        if not isinstance(value, str):
            value = pytest.approx(value, rel=check["within"], abs=0)
        assert found == [value] * len(found), column

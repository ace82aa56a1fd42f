import numpy as np
import pytest
from astropy.table import Table

from atomic import load_atomic_data
from atomic.partners import PARTNERS
from lyafeedback.config.files import DEFAULTS, read_config
from lyafeedback.plotting.style import render, rows
from lyafeedback.studies.clusters.limits import limits_table
from lyafeedback.studies.clusters.table import tabulate as plane_table
from lyafeedback.studies.comparison.figure import draw
from lyafeedback.studies.comparison.table import comparison_table
from lyafeedback.studies.escape_fraction import table as escape_fraction


@pytest.fixture
def config():
    return read_config(DEFAULTS) | {"method": "fit"}


def test_colt_is_tabulated_only_if_configured(outside):
    assert "COLT" not in escape_fraction.tabulate({"colt": None})["method"]
    table = escape_fraction.tabulate({"colt": {"folder": outside / "colt"}})
    assert rows(table, method="COLT", source_size=0)["escape_fraction"][0] == pytest.approx(
        0.97, 1e-3
    )


@pytest.mark.filterwarnings("ignore::atomic.ValidityWarning")
def test_guide_lines_of_the_cluster_plane(config):
    data = load_atomic_data()
    plane = plane_table(config, data, limits_table(config, data))
    assert len(rows(plane, kind="cluster")) == 16
    line = rows(plane, kind="crossing_time", label="1")
    mass = 2 * np.pi * line["radius"] ** 2 * line["sigma_star"]
    np.testing.assert_allclose(10 * np.sqrt(line["radius"] ** 3 / (4.4985e-3 * mass)), 1, 1e-4)


def run_tables(factor, clusters):
    """The tables of a run in which the H rate and M_F are `factor` times higher at one point."""
    ones, changed = [1.0] * 4, [1.0, 1.0, 1.0, factor]
    temperature, x, y = [1.0, 10, 100, 1000], [1.0, 2, 1, 2], [1.0, 1, 3, 3]
    plane = {"destruction_probability": ones, "force_multiplier": changed, "pressure_ratio": ones}
    margins = np.array(list(clusters.values())) / factor
    columns = {
        "rates": {"temperature": temperature, **dict.fromkeys(PARTNERS, ones), "H": changed},
        "h2_lines": {"temperature": temperature, "line_destruction": [0.0, 0, 1, 1]},
        "dust": {"cross_section": [1.0]},
        "raman": {"cross_section": [0.0]},
        "overview": {"metallicity": x, "column_HI": y, **plane},
        "pop3": {"density": x, "molecular_fraction": y, **plane},
        "metallicity": {
            "kind": ["limit", "limit", "limit", "cluster"],
            "metallicity": [0.1 * factor, 1, 10, 1],  # the runs' axes need not be the same
            "radius": [3.0] * 4,
            "sigma_star": [7, 100, 10 * factor, 99 * factor**2],
        },
        "clusters": {
            "catalogue": ["c"] * len(clusters),
            "name": list(clusters),
            "force_multiplier": [factor] * len(clusters),
            "sigma_star_min": [factor] * len(clusters),
            "sigma_star_over_limit": margins,
            "max_force_multiplier": list(clusters.values()),
            "verdict": np.where(margins > 1, "allowed", "excluded"),
        },
    }
    tables = {name: Table(values) for name, values in columns.items()}
    tables["clusters"].meta["birth_cloud"] = {"force_multiplier": factor, "sigma_star_min": factor}
    return tables


@pytest.mark.parametrize(
    ("clusters", "last_lines"),
    [
        ({"b": 2.0, "a": 9.0}, ["clusters: 1 verdict changes: b (allowed to excluded)."]),
        (
            {"z": 2.0},
            [
                "clusters: 0 are in both runs, 2 only in the baseline and 1 only in the scenario.",
                "clusters: no verdict changes.",
            ],
        ),
    ],
)
def test_comparison_says_where_the_change_is_largest(tmp_path, clusters, last_lines):
    table = comparison_table(run_tables(1.0, {"a": 9.0, "b": 2.0}), run_tables(3.0, clusters))
    summary = table.meta["summary"]
    assert summary[:2] == [
        "rates: the H rate changes most, by a factor 3 (1 to 3), at temperature 1000 K.",
        "overview: M_F changes most, by a factor 3 (1 to 3), at metallicity 2, column_HI 3 cm-2.",
    ]
    assert "birth_cloud: the limit on Σ* changes by a factor 3 (1 to 3)." in summary
    assert (
        "dispersal: the limit on Σ* changes most, by a factor 3 (10 to 30), at metallicity 10, "
        "radius 3 pc."
    ) in summary
    assert summary[-len(last_lines) :] == last_lines
    table.meta["settings"] = {"scenario": "test"}
    render(draw, table, [tmp_path / "comparison.png"])
    assert (tmp_path / "comparison.png").stat().st_size > 10_000

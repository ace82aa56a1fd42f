"""The target `montecarlo`, with few photons."""

import pytest
from astropy.table import Table

from atomic.errors import InputError
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import simulate
from lyafeedback.config.layers import load_config
from lyafeedback.studies.montecarlo.batches import merge_batches, run_batch
from lyafeedback.studies.montecarlo.cases import batches, chosen_cases
from lyafeedback.studies.montecarlo.figure import draw, draw_spectra
from lyafeedback.studies.montecarlo.table import compare

CLOUD = {"column_HI": 1e16, "temperature": 100, "velocity": -2, "source_size": 0.5}
LOSSES = {"destruction_probability": 1e-5, "absorption_depth": 0.1}
MINE = {"cloud": CLOUD, "photons": 200, "batch": 200, **LOSSES}


def cases(**settings):
    return chosen_cases(load_config({"montecarlo": settings})["montecarlo"])


@pytest.mark.slow
def test_more_photons_reuse_the_finished_batches(folder):
    settings = {"seed": 3, "only": ["mine"], "cases": {"mine": MINE}}
    folder.configure(montecarlo=settings)
    folder.run("results/montecarlo/results.ecsv")
    first = "montecarlo/batches/mine/0-200.ecsv"
    written = folder.dates()[first]

    folder.configure(montecarlo=settings | {"photon_factor": 1.5, "job": {"threads": 2}})
    folder.run("montecarlo")
    dates = folder.dates()
    assert dates[first] == written
    assert {name for name in dates if "batches" in name} == {
        first,
        "montecarlo/batches/mine/200-300.ecsv",
    }

    whole = simulate(Cloud(**CLOUD), photons=300, seed=3, **LOSSES)
    (row,) = folder.table("figures/montecarlo.ecsv")
    for name in "photons", "force_multiplier", "force_multiplier_error", "escape_fraction":
        assert row[name] == getattr(whole, name)
    spectrum = folder.table("figures/montecarlo_spectra.ecsv")
    assert spectrum["photons"].tolist() == whole.spectrum.photons.tolist()
    width = spectrum["x"][1] - spectrum["x"][0]
    assert spectrum["series"].sum() * width == pytest.approx(
        row["series_escape_fraction"], rel=0.01
    )
    for name in "montecarlo", "montecarlo_spectra":
        assert (folder.path / f"results/figures/{name}.png").stat().st_size > 10_000

    folder.configure(montecarlo=settings | {"seed": 4})
    assert "params have changed" in folder.run(f"results/{first}", "--dry-run").lower()


def test_a_shell_is_stored_merged_and_compared_with_the_solver_alone(tmp_path):
    shell = {"column_HI": 1e14, "temperature": 100, "cavity": 0.8, "source_width": 1}
    chosen = cases(only=["mine"], cases={"mine": MINE | {"cloud": shell}})
    tables = []
    for start in 0, 2000:
        path = tmp_path / f"{start}.ecsv"
        run_batch(chosen["mine"], "default", range(start, start + 2000), print).write(path)
        tables.append(Table.read(path))
    merged = merge_batches({"mine": tables})
    totals, spectra = compare({"cases": chosen, "colt": None}, "default", *merged)
    (row,) = totals
    assert (
        row["force_multiplier"] == simulate(Cloud(**shell), photons=4000, **LOSSES).force_multiplier
    )
    assert row["transfer_force_multiplier"] == pytest.approx(row["force_multiplier"], rel=0.05)
    assert row["transfer_distance"] < 0.05
    assert totals["series_force_multiplier"].mask.all()
    assert spectra["series"].mask.all()
    for figure in draw(totals), draw_spectra(spectra):
        figure.draw_without_rendering()


def test_batches_cover_the_photons_once():
    (case,) = cases(only=["mine"], photon_factor=2.25, cases={"mine": MINE}).values()
    assert batches(case) == [(0, 200), (200, 400), (400, 450)]


def test_a_null_case_is_left_out():
    assert set(cases()) - set(cases(cases={"cold": None})) == {"cold"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"photon_factr": 2}, "did you mean photon_factor"),
        ({"only": ["mien"]}, "no case is named mien"),
        ({"cases": {"a/b": MINE}}, "name may hold only"),
        ({"cases": {"mine": MINE | {"a_tau": 10}}}, "mine: give either cloud.column_HI or a_tau"),
        ({"cases": {"mine": MINE | {"cloud": CLOUD | {"mach": 3}}}}, "mach must be 0"),
        ({"cases": {"mine": MINE | {"cloud": CLOUD | {"dust": 1}}}}, "unknown key cloud.dust"),
        ({"cases": {"mine": MINE | {"cloud": CLOUD | {"temperature": -1}}}}, "mine: temperature"),
        ({"cases": {"mine": MINE | {"photons": 1e9}}}, "raise batch"),
    ],
)
def test_bad_settings_are_refused_before_any_job(settings, message):
    with pytest.raises(InputError, match=message):
        cases(**settings)

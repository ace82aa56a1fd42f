"""Monte Carlo's results beside those of the series and, where its files are at hand, of COLT."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table, hstack
from scipy.integrate import cumulative_trapezoid

from atomic.plumbing.quantities import Floats
from cloudmodel.parameters import AtomicSource, transfer_parameters
from cloudmodel.series.physical import Spectrum, solve, spectrum
from lyafeedback.jobs.messages import plain_warnings
from lyafeedback.studies.colt import INDEX, colt_files, read_curve
from lyafeedback.studies.grids import stacked
from lyafeedback.studies.montecarlo.cases import Case, case_cloud, transfer_options


def compare(
    settings: Mapping[str, Any], data: AtomicSource, results: Table, spectra: Table
) -> tuple[Table, Table]:
    """Return the results and the spectra, in the edge's frame, with columns for the series."""
    spectra = spectra[spectra["frame"] == "edge"]
    rows, parts, limits = [], [], {}
    for name in map(str, results["case"]):
        case, binned = settings["cases"][name], spectra[spectra["case"] == name]
        arguments, options = (case_cloud(case), data), transfer_options(case)
        parameters = transfer_parameters(*arguments, **options)
        # The series is taken past its limits on purpose, so these go on record without a warning.
        notes: list[str] = []
        with plain_warnings(notes.append):
            solution = solve(*arguments, **options)
            series = bin_means(spectrum(*arguments, **options), np.asarray(binned["x"]))
        if notes:
            limits[name] = notes
        row = {
            "plot": case["plot"],
            "curve": case["curve"],
            "a_tau": parameters.a_tau,
            "scaled_depth": np.cbrt(parameters.a_tau) * parameters.absorption_depth,
            "core_skipping": float(case["core_skipping"]),
            "series_force_multiplier": solution.force_multiplier,
            "series_escape_fraction": solution.escape_fraction,
            "series_trapping_time": solution.trapping_time,
            "spectrum_distance": distance(np.asarray(binned["photons"]), series),
        }
        rows.append(row | _colt(settings["colt"], case, row))
        columns = {key: binned[key] for key in ("x", "velocity", "photons", "photons_error")}
        parts.append({"case": name, "plot": case["plot"], **columns, "series": series})

    table = hstack([Table(results, meta={}), stacked(rows)])
    for name in "spectrum_distance", "colt_force_multiplier", "colt_escape_fraction":
        table[name] = np.ma.masked_invalid(np.asarray(table[name]))
    table["scaled_depth"].description = "(a tau)^(1/3) tau_abs"
    table["spectrum_distance"].description = "largest gap between the spectra's cumulative shares"
    table.meta = {"series_limits": limits}
    if any(table[name].count() for name in table.colnames if name.startswith("colt")):
        table.meta["source"] = Table.read(INDEX).meta["source"]
    return table, stacked(parts, {"velocity": "km/s"})


def bin_means(smooth: Spectrum, centres: Floats) -> Floats:
    """Return the series' spectrum averaged over even bins."""
    width = centres[1] - centres[0]
    edges = np.append(centres - width / 2, centres[-1] + width / 2)
    cumulative = cumulative_trapezoid(smooth.photons, smooth.x, initial=0)
    return np.diff(np.interp(edges, smooth.x, cumulative)) / width


def distance(first: Floats, second: Floats) -> float:
    """Return the largest gap between the cumulative shares of two spectra, or NaN without both."""
    if first.sum() <= 0 or second.sum() <= 0:
        return np.nan
    return float(np.abs(np.cumsum(first / first.sum() - second / second.sum())).max())


def _colt(settings: Any, case: Case, row: Mapping[str, Any]) -> dict[str, float]:
    """COLT's value for the case. It is NaN where COLT has no curve, and beyond a curve's ends."""
    values = {"colt_force_multiplier": np.nan, "colt_escape_fraction": np.nan}
    path = colt_files(settings).get((case["colt"], float(case_cloud(case).source_size)))
    if path is not None:
        name, place, unit = "colt_force_multiplier", row["a_tau"], 1
        if case["colt"] == "escape":
            name, place, unit = "colt_escape_fraction", row["scaled_depth"], 100
        x, y = read_curve(path)
        # One curve starts a hair above aτ = 1e3, so an end's value serves within 1% of it.
        if x[0] / 1.01 <= place <= x[-1] * 1.01:
            values[name] = np.exp(np.interp(np.log(place), np.log(x), np.log(y))) / unit
    return values

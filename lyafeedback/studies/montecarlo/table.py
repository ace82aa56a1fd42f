"""Monte Carlo's results beside those of the solvers and, where its files are at hand, of COLT."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table, hstack
from scipy.integrate import cumulative_trapezoid

from atomic.plumbing.quantities import Floats
from cloudmodel import series, transfer
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.montecarlo.result import QUANTITIES
from cloudmodel.physics.options import AtomicSource
from cloudmodel.results import Spectrum
from lyafeedback.jobs.messages import plain_warnings
from lyafeedback.studies.colt import INDEX, colt_files, read_curve
from lyafeedback.studies.grids import stacked
from lyafeedback.studies.montecarlo.cases import Case, case_cloud, transfer_options

_SOLVERS = {"transfer": transfer, "series": series}


def compare(
    settings: Mapping[str, Any], data: AtomicSource, results: Table, spectra: Table
) -> tuple[Table, Table]:
    """Return the results and the spectra, in the edge's frame, with columns for the solvers."""
    spectra = spectra[spectra["frame"] == "edge"]
    rows, parts, limits = [], [], {}
    for name in map(str, results["case"]):
        case, binned = settings["cases"][name], spectra[spectra["case"] == name]
        a_tau = absorption = np.nan  # a cube has no one value of either
        if "cloud" in case:
            parameters = transfer_parameters(case_cloud(case), data, **transfer_options(case))
            a_tau, absorption = float(parameters.a_tau), float(parameters.absorption_depth)
        totals, curves = _solved("transfer", case, data, binned)
        # The series is taken past its limits on purpose, so these go on record without a warning.
        notes: list[str] = []
        with plain_warnings(notes.append):
            theory, theory_curves = _solved("series", case, data, binned)
        if notes:
            limits[name] = notes
        row = {
            "plot": case["plot"],
            "curve": case["curve"],
            "a_tau": a_tau,
            "scaled_depth": np.cbrt(a_tau) * absorption,
            "core_skipping": np.nan
            if case["core_skipping"] is None
            else float(case["core_skipping"]),
            **theory,
            "spectrum_distance": distance(np.asarray(binned["photons"]), theory_curves["series"]),
            **totals,
            "transfer_distance": distance(np.asarray(binned["photons"]), curves["transfer"]),
        }
        rows.append(row | _colt(settings["colt"], case, row))
        columns = {key: binned[key] for key in ("x", "velocity", "photons", "photons_error")}
        parts.append({"case": name, "plot": case["plot"], **columns, **theory_curves, **curves})

    table = hstack([Table(results, meta={}), stacked(rows)])
    for name in table.colnames:
        if (
            name.startswith(("colt_", "series_"))
            or name.endswith("_distance")
            or _has_nan(table[name])
        ):
            table[name] = np.ma.masked_invalid(np.asarray(table[name]))
    table["scaled_depth"].description = "(a tau)^(1/3) tau_abs"
    for name, method in ("spectrum_distance", "series"), ("transfer_distance", "transfer"):
        table[name].description = f"largest gap from the cumulative spectrum of {method}"
    table.meta = {"series_limits": limits}
    if any(table[name].count() for name in table.colnames if name.startswith("colt")):
        table.meta["source"] = Table.read(INDEX).meta["source"]
    spectra = stacked(parts, {"velocity": "km/s"})
    for method in _SOLVERS:
        spectra[method] = np.ma.masked_invalid(np.asarray(spectra[method]))
    return table, spectra


def _has_nan(column: Any) -> bool:
    return column.dtype.kind == "f" and bool(np.isnan(column).any())


def _solved(
    method: str, case: Case, data: AtomicSource, binned: Table
) -> tuple[dict[str, float], dict[str, Floats]]:
    """A solver's totals, and its spectrum in the same bins. NaN if it cannot take this gas."""
    cloud = case_cloud(case) if "cloud" in case else None
    options, solver = transfer_options(case), _SOLVERS[method]
    if cloud is None or (method == "series" and (cloud.cavity or cloud.source_width)):
        totals, curve = dict.fromkeys(QUANTITIES, np.nan), np.full(len(binned), np.nan)
    else:
        totals = vars(solver.solve(cloud, data, **options))
        curve = bin_means(solver.spectrum(cloud, data, **options), np.asarray(binned["x"]))
    return {f"{method}_{name}": totals[name] for name in QUANTITIES}, {method: curve}


def bin_means(smooth: Spectrum, centres: Floats) -> Floats:
    """Return a solver's spectrum averaged over even bins."""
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
    if not case["colt"]:
        return values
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

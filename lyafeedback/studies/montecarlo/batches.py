"""Run one batch of a Monte Carlo case, and merge the batches of all cases."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from astropy.table import Table

from atomic.errors import ValidityWarning
from cloudmodel.gas.cube import Cube
from cloudmodel.montecarlo.result import QUANTITIES, Result, merge
from cloudmodel.montecarlo.simulation import estimate_seconds, simulate
from cloudmodel.montecarlo.stored import as_plain, from_plain
from cloudmodel.physics.options import AtomicSource
from lyafeedback.config.locations import located, reading_options
from lyafeedback.config.objects import quantity
from lyafeedback.jobs.messages import plain_warnings
from lyafeedback.reading.cubes import read_cube
from lyafeedback.studies.grids import stacked
from lyafeedback.studies.montecarlo.cases import Case, case_cloud, transfer_options

_LONG_MINUTES = 5


def run_batch(case: Case, data: AtomicSource, indices: range, say: Callable[[str], Any]) -> Table:
    """Return one row of results. The meta holds the exact sums, which `merge_batches` reads."""
    options = transfer_options(case) | {key: case[key] for key in ("seed", "core_skipping")}
    options |= {"first_photon": indices.start, "photons": len(indices)}
    cloud = _case_cube(case["cube"]) if "cube" in case else case_cloud(case)
    if (minutes := estimate_seconds(cloud, data, **options) / 60) > _LONG_MINUTES:
        say(f"This batch will take about {minutes:.0f} minutes.")
    # Every batch of a case would warn alike, so the merge warns for them.
    notes: list[str] = []
    with plain_warnings(notes.append):
        result = simulate(cloud, data, **options)
    table = stacked([_row(result)])
    table.meta |= {"sums": as_plain(result), "notes": notes}
    return table


def merge_batches(batches: Mapping[str, Sequence[Table]]) -> tuple[Table, Table]:
    """Return the results, with a row for each case, and the spectra."""
    rows, spectra, net_forces = [], [], {}
    noted: dict[str, list[str]] = {}
    for name, tables in batches.items():
        result = merge(from_plain(table.meta["sums"]) for table in tables)
        rows.append({"case": name, **_row(result)})
        if result.net_force and result.net_force_error:
            net_forces[name] = {
                "mean": list(result.net_force),
                "error": list(result.net_force_error),
            }
        for frame, spectrum in ("edge", result.spectrum), ("centre", result.observed_spectrum):
            spectra.append({"case": name, "frame": frame, **vars(spectrum)})
        for note in tables[0].meta["notes"]:
            noted.setdefault(note, []).append(name)
    for note, names in noted.items():
        warnings.warn(f"{', '.join(names)}: {note}", ValidityWarning, stacklevel=2)
    results = stacked(rows)
    results["trapping_time"].description = "in units of R/c"
    if net_forces:
        results.meta["net_force"] = net_forces
    return results, stacked(spectra, {"velocity": "km/s"})


def _case_cube(entry: Mapping[str, Any]) -> Cube:
    given = {name: quantity(name, value) for name, value in entry.get("fields", {}).items()}
    return read_cube(located(entry), given, **reading_options(entry, "fields"))[0]


def _row(result: Result) -> dict[str, Any]:
    names = [f"{name}{ending}" for name in QUANTITIES for ending in ("", "_error")]
    return {name: getattr(result, name) for name in ("photons", *names, "scatterings")}

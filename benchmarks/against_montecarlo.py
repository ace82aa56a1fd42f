"""Compare the solver with our Monte Carlo on the named problems, as docs/validation.md does.

    python benchmarks/against_montecarlo.py              # with the stored Monte Carlo results
    python benchmarks/against_montecarlo.py --simulate   # make those again: an hour of one core

A problem that has no stored result is simulated and stored in either case.
"""

import argparse
import json
import warnings
from pathlib import Path

import numpy as np
from problems import Problem, all_problems
from scipy.integrate import cumulative_trapezoid

from cloudmodel import Profile, ValidityWarning, load_atomic_data, transfer
from cloudmodel.montecarlo import merge, simulate
from cloudmodel.physics.options import Options
from cloudmodel.results import Solution
from cloudmodel.transfer.clouds import solve_one

STORED = Path(__file__).parents[1] / "tests" / "data" / "montecarlo.json"
FATES = ("escape_fraction", "destroyed_fraction", "absorbed_fraction")
MEANS = ("force_multiplier", "trapping_time")
# Batches double until one of these is reached.
WANTED_ERROR, MOST_SCATTERINGS, MOST_PHOTONS = 0.004, 1e8, 200_000
LEAST_ESCAPED = 1000  # photons, for a spectrum
SMALLEST = 0.01  # the difference in a smaller M_F or trapping time is taken relative to this
PRECISE = 0.01  # a noisier run cannot test the solver's estimate of its own error


def simulated(problem: Problem) -> dict:
    """Return Monte Carlo's totals, and the observed spectrum's cumulative share at some points."""
    result = simulate(problem.gas, photons=400, **problem.options)
    rows = np.size(getattr(problem.gas, "radius", 1))  # each that a photon crosses costs a step
    while (
        result.force_multiplier_error > WANTED_ERROR * abs(result.force_multiplier)
        and (result.scatterings + 5 * rows) * result.photons < MOST_SCATTERINGS
        and result.photons < MOST_PHOTONS
    ):
        batch = {"photons": result.photons, "first_photon": result.photons}
        result = merge([result, simulate(problem.gas, **batch, **problem.options)])
    names = [*FATES, *MEANS, *(f"{name}_error" for name in MEANS)]
    found = {"photons": result.photons} | {n: float(f"{getattr(result, n):.5g}") for n in names}
    if result.escape_fraction * result.photons >= LEAST_ESCAPED:
        binned = result.observed_spectrum
        velocity, photons = binned.velocity[::-1], binned.photons[::-1]
        share = np.cumsum(photons) / photons.sum()
        picked = np.unique(np.searchsorted(share, np.linspace(0.05, 0.95, 10)))
        found["velocity"] = (velocity[picked] + np.diff(velocity)[0] / 2).round(3).tolist()
        found["share_below"] = share[picked].round(4).tolist()
    return found


def spectrum_gap(problem: Problem, reference: dict) -> float:
    """Return the largest difference in the cumulative share of the observed spectrum."""
    emergent = transfer.spectrum(problem.gas, observed=True, **problem.options)
    velocity, photons = emergent.velocity[::-1], emergent.photons[::-1]
    share = cumulative_trapezoid(photons, velocity, initial=0)
    ours = np.interp(reference["velocity"], velocity, share / share[-1])
    return float(np.abs(ours - reference["share_below"]).max())


def differences(problem: Problem, reference: dict) -> dict[str, float]:
    """Return how far the solver is from Monte Carlo, and the error in M_F that each estimates."""
    losses = map(problem.options.get, ("destruction_probability", "absorption_depth"))
    solved = solve_one(problem.gas, load_atomic_data(), Options.checked(True, *losses))
    ours = vars(Solution(*solved.totals))
    scales = {name: max(abs(reference.get(name, 0)), SMALLEST) for name in MEANS}
    found = {name: (ours[name] - reference.get(name, np.nan)) / scales[name] for name in MEANS}
    found["fates"] = np.max([abs(ours[name] - reference.get(name, np.nan)) for name in FATES])
    found["spectrum"] = spectrum_gap(problem, reference) if "velocity" in reference else np.nan
    found["noise"] = reference["force_multiplier_error"] / scales["force_multiplier"]
    found["estimate"] = solved.smooth.error
    return found


def stored_flows() -> dict[str, tuple[Problem, dict]]:
    """Return ten more profiles, each with its result from the Monte Carlo of version 0.2."""
    rows = json.loads(STORED.with_name("flows.json").read_text())
    return {
        f"{row['name']} ({number})": (Problem(Profile(**row["fields"]), {}), row)
        for number, row in enumerate(rows)
    }


def report(group: str, rows: dict[str, dict[str, float]]) -> None:
    print(f"{group} ({len(rows)})")
    for quantity in next(iter(rows.values())):
        gaps = np.abs([row[quantity] for row in rows.values()])
        if not np.isnan(gaps).all():
            worst = list(rows)[np.nanargmax(gaps)]
            print(f"  {quantity:17} {np.nanmedian(gaps):.3f}  {np.nanmax(gaps):.3f}  {worst}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--simulate", action="store_true", help="replace the stored results")
    flags, groups = parser.parse_args(), all_problems()
    warnings.simplefilter("ignore", ValidityWarning)
    stored = {} if flags.simulate or not STORED.exists() else json.loads(STORED.read_text())
    for problems in groups.values():
        for name in (name for name in problems if name not in stored):
            stored[name] = simulated(problems[name])
            lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items())
            STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")

    cases = {
        group: {name: (problem, stored[name]) for name, problem in problems.items()}
        for group, problems in groups.items()
    }
    print("Median and largest difference from Monte Carlo. 'noise' is its standard error in M_F,")
    print("and 'estimate' is the error that the solver gives itself.")
    everything = []
    for group, pairs in (cases | {"stored flows": stored_flows()}).items():
        rows = {name: differences(*pair) for name, pair in pairs.items()}
        report(group, rows)
        everything += rows.values()
    precise = [row for row in everything if row["noise"] < PRECISE]
    covered = sum(abs(row["force_multiplier"]) <= row["estimate"] for row in precise)
    print(
        f"The estimate covers the difference in M_F for {covered} of the {len(precise)} problems "
        f"whose noise is under {PRECISE:.0%}."
    )


if __name__ == "__main__":
    main()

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

from cloudmodel import ValidityWarning, transfer
from cloudmodel.montecarlo import merge, simulate

STORED = Path(__file__).parents[1] / "tests" / "data" / "montecarlo.json"
FATES = ("escape_fraction", "destroyed_fraction", "absorbed_fraction")
MEANS = ("force_multiplier", "trapping_time")
# Batches double until one of these is reached.
WANTED_ERROR, MOST_SCATTERINGS, MOST_PHOTONS = 0.004, 1e8, 200_000
LEAST_ESCAPED = 1000  # photons, for a spectrum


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
    """Return how far the solver is from Monte Carlo, and Monte Carlo's own error in M_F."""
    solution = transfer.solve(problem.gas, **problem.options)
    found = {name: getattr(solution, name) / reference[name] - 1 for name in MEANS}
    found["fates"] = max(abs(getattr(solution, name) - reference[name]) for name in FATES)
    found["spectrum"] = spectrum_gap(problem, reference) if "velocity" in reference else np.nan
    found["noise"] = reference["force_multiplier_error"] / abs(reference["force_multiplier"])
    return found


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

    print("Median and largest difference from Monte Carlo; 'noise' is its own error in M_F")
    for group, problems in groups.items():
        rows = [differences(problem, stored[name]) for name, problem in problems.items()]
        print(f"{group} ({len(rows)})")
        for quantity in rows[0]:
            gaps = np.abs([row[quantity] for row in rows])
            worst = list(problems)[np.nanargmax(gaps)]
            print(f"  {quantity:17} {np.nanmedian(gaps):.3f}  {np.nanmax(gaps):.3f}  {worst}")


if __name__ == "__main__":
    main()

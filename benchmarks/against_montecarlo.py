"""Compare the solver with our Monte Carlo on the named problems, as docs/validation.md does.

    python benchmarks/against_montecarlo.py              # with the stored Monte Carlo results
    python benchmarks/against_montecarlo.py --simulate   # make those again: an hour of one core

A problem that has no stored result is simulated and stored in either case.
"""

import argparse
import json
import warnings
from pathlib import Path
from typing import NamedTuple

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
# These get so many times the scatterings, since a shorter run leaves their agreement in doubt.
EFFORT = {"noisy density": 4, "noisy in all, over 1 rows": 4}
LEAST_ESCAPED = 1000  # photons, for a spectrum
SMALLEST = 0.01  # the difference in a smaller M_F or trapping time is taken relative to this
PRECISE = 0.005  # a noisier run cannot test the solver's estimate of its own error


def simulated(problem: Problem, effort: float) -> dict:
    """Return Monte Carlo's totals, and the observed spectrum's cumulative share at some points."""
    result = simulate(problem.gas, photons=400, **problem.options)
    rows = np.size(getattr(problem.gas, "radius", 1))  # each that a photon crosses costs a step
    while (
        result.force_multiplier_error > WANTED_ERROR * abs(result.force_multiplier)
        and (result.scatterings + 5 * rows) * result.photons < effort * MOST_SCATTERINGS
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


class Gap(NamedTuple):
    """How far the solver is from Monte Carlo, and Monte Carlo's own standard error."""

    size: float
    noise: float


def differences(problem: Problem, reference: dict) -> tuple[dict[str, Gap], float]:
    """Return the gap in each quantity that the reference has, and the solver's error estimate."""
    losses = map(problem.options.get, ("destruction_probability", "absorption_depth"))
    solved = solve_one(problem.gas, load_atomic_data(), Options.checked(True, *losses))
    ours, photons, gaps = vars(Solution(*solved.totals)), reference["photons"], {}
    for name in (name for name in MEANS if name in reference):
        scale = max(abs(reference[name]), SMALLEST)
        size = abs(ours[name] - reference[name])
        gaps[name] = Gap(size / scale, reference[f"{name}_error"] / scale)
    # The standard error of a share of N photons is at most 1/(2√N).
    if "escape_fraction" in reference:
        size = max(abs(ours[name] - reference[name]) for name in FATES)
        gaps["fates"] = Gap(size, 0.5 / np.sqrt(photons))
    if "velocity" in reference:
        escaped = photons * reference.get("escape_fraction", 1)
        gaps["spectrum"] = Gap(spectrum_gap(problem, reference), 0.5 / np.sqrt(escaped))
    return gaps, solved.smooth.error


def stored_flows() -> dict[str, tuple[Problem, dict]]:
    """Return ten more profiles, each with its result from the Monte Carlo of version 0.2."""
    rows = json.loads(STORED.with_name("flows.json").read_text())
    return {
        f"{row['name']} ({number})": (Problem(Profile(**row["fields"]), {}), row)
        for number, row in enumerate(rows)
    }


def report(group: str, rows: dict[str, dict[str, Gap]]) -> None:
    print(f"{f'{group} ({len(rows)})':28}median  largest  less 2σ   median σ")
    for quantity in (*MEANS, "fates", "spectrum"):
        if names := [name for name, row in rows.items() if quantity in row]:
            size, noise = np.transpose([rows[name][quantity] for name in names])
            excess = np.maximum(size - 2 * noise, 0)
            figures = np.median(size), size.max(), excess.max(), np.median(noise)
            print(f"  {quantity:23}", *(f"{x:8.3f}" for x in figures), "", names[excess.argmax()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--simulate", action="store_true", help="replace the stored results")
    flags, groups = parser.parse_args(), all_problems()
    warnings.simplefilter("ignore", ValidityWarning)
    stored = {} if flags.simulate or not STORED.exists() else json.loads(STORED.read_text())
    for problems in groups.values():
        for name in (name for name in problems if name not in stored):
            stored[name] = simulated(problems[name], EFFORT.get(name, 1))
            lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items())
            STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")

    cases = {
        group: {name: (problem, stored[name]) for name, problem in problems.items()}
        for group, problems in groups.items()
    }
    print("Differences from Monte Carlo: relative for M_F and the trapping time, else absolute.")
    print("σ is Monte Carlo's standard error. The name is that of the largest difference less 2σ.")
    is_covered = []
    for group, pairs in (cases | {"stored flows": stored_flows()}).items():
        found = {name: differences(*pair) for name, pair in pairs.items()}
        report(group, {name: gaps for name, (gaps, _) in found.items()})
        forces = [(gaps["force_multiplier"], estimate) for gaps, estimate in found.values()]
        is_covered += [gap.size <= estimate for gap, estimate in forces if gap.noise < PRECISE]
    print(
        f"The solver's estimate of its error covers the difference in M_F for {sum(is_covered)} "
        f"of the {len(is_covered)} problems whose σ is under {PRECISE:.1%}."
    )


if __name__ == "__main__":
    main()

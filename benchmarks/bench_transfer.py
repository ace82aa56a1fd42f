"""The solver's time per cloud: against release 2, on two cores, and against Monte Carlo."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings

import numba
import numpy as np
from problems import all_problems
from release_2 import checked_out

from cloudmodel import Cloud, ValidityWarning, transfer
from cloudmodel.gas.cloud import CAVITY_FIELDS, FIELDS
from cloudmodel.montecarlo import simulate
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.table.building.accuracy import sample

MOST_OF_RELEASE_2, LEAST_ON_TWO_CORES, LEAST_OVER_MONTE_CARLO = 0.6, 1.8, 1000
PHOTONS = 30  # enough to tell their scatter, from which the number for 1% follows
# Prints the median CPU time for the clouds in a file, with the code of the folder that it runs in.
MEDIAN = """
import sys, time, warnings
import numpy as np
from cloudmodel import Cloud, transfer
warnings.simplefilter("ignore")
clouds, seconds = list(Cloud(**np.load(sys.argv[1]))), []
for cloud in clouds[:20] + clouds:
    start = time.process_time()
    transfer.solve(cloud)
    seconds.append(time.process_time() - start)
print(np.median(seconds[20:]))
"""


def timed(call, *arguments, clock=time.process_time, **options):
    start = clock()
    result = call(*arguments, **options)
    return clock() - start, result


def verdict(is_met):
    return "met" if is_met else "MISSED"


def against_release_2(clouds):
    fields = {name: getattr(clouds, name) for name in FIELDS if name not in CAVITY_FIELDS}
    with tempfile.NamedTemporaryFile(suffix=".npz") as file, checked_out() as earlier:
        np.savez(file.name, **fields)
        command = [sys.executable, "-c", MEDIAN, file.name]
        now, then = (float(subprocess.check_output(command, cwd=f)) for f in (None, earlier))
    print(
        f"transfer, ordinary clouds: median {1e3 * now:.0f} ms, {now / then:.2f} of release 2   "
        f"target {MOST_OF_RELEASE_2} {verdict(now / then <= MOST_OF_RELEASE_2)}"
    )


def on_two_cores(clouds):
    seconds = []
    for threads in (min(2, numba.config.NUMBA_NUM_THREADS), 1):
        numba.set_num_threads(threads)
        seconds.append(timed(transfer.solve, clouds, clock=time.perf_counter)[0])
    ratio = seconds[1] / seconds[0]
    print(
        f"transfer, two cores: {ratio:.2f}× one   "
        f"target {LEAST_ON_TWO_CORES}× {verdict(ratio >= LEAST_ON_TWO_CORES)}"
    )


def against_monte_carlo():
    thick = Cloud(column_HI=1e7 / line_centre_cross_section(100), temperature=100)
    simulate(Cloud(column_HI=1e13, temperature=100), photons=1)  # compiles
    seconds, trial = timed(simulate, thick, photons=PHOTONS)
    seconds *= (trial.force_multiplier_error / trial.force_multiplier / 0.01) ** 2
    ratio = seconds / min(timed(transfer.solve, thick)[0] for _ in range(3))
    print(
        f"Monte Carlo to 1% at τ = 1e7: {seconds:.0f} s, {ratio:.2g}× the solver   "
        f"target {LEAST_OVER_MONTE_CARLO}× {verdict(ratio > LEAST_OVER_MONTE_CARLO)}"
    )


def long_profiles():
    problems = all_problems()
    transfer.solve(next(iter(problems["counterflows"].values())).gas)  # compiles
    for name, (gas, _) in problems["noisy profiles"].items():
        seconds = timed(transfer.solve, gas)[0]
        tracemalloc.start()
        transfer.solve(gas)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"1e4 rows, {name}: {seconds:.2f} s, {megabytes:.0f} MB")


def main():
    warnings.simplefilter("ignore", ValidityWarning)
    clouds, _ = sample("ordinary", 300, 0)
    transfer.solve(clouds[:20])  # compiles
    against_release_2(clouds)
    on_two_cores(clouds)
    against_monte_carlo()
    long_profiles()


if __name__ == "__main__":
    main()

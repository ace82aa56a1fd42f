"""The solver's time per cloud over its domain, on one core and on two, and over Monte Carlo's."""

import time
import warnings

import numba
import numpy as np

from cloudmodel import Cloud, ValidityWarning, transfer
from cloudmodel.montecarlo import simulate
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.table.accuracy import sample

MOST_MILLISECONDS, LEAST_RATIO = 50, 1000
PHOTONS = 30  # enough to tell their scatter, from which the number for 1% follows


def timed(call, *arguments, **options):
    start = time.perf_counter()
    result = call(*arguments, **options)
    return time.perf_counter() - start, result


def verdict(is_met):
    return "met" if is_met else "MISSED"


def main():
    warnings.simplefilter("ignore", ValidityWarning)
    clouds, _ = sample("checked range", 300, 0)
    most = min(2, numba.config.NUMBA_NUM_THREADS)
    numba.set_num_threads(1)
    transfer.solve(clouds[:20])  # compiles
    each = 1e3 * np.array([timed(transfer.solve, cloud)[0] for cloud in clouds])
    median, slow = np.percentile(each, [50, 99])
    print(
        f"transfer, one core: median {median:.0f} ms, mean {each.mean():.0f} ms, 99% under "
        f"{slow:.0f} ms   target {MOST_MILLISECONDS} ms {verdict(median < MOST_MILLISECONDS)}"
    )

    thick = Cloud(column_HI=1e7 / line_centre_cross_section(100), temperature=100)
    simulate(Cloud(column_HI=1e13, temperature=100), photons=1)  # compiles
    seconds, trial = timed(simulate, thick, photons=PHOTONS)
    seconds *= (trial.force_multiplier_error / trial.force_multiplier / 0.01) ** 2
    ratio = seconds / min(timed(transfer.solve, thick)[0] for _ in range(3))
    print(
        f"Monte Carlo to 1% at τ = 1e7, from {PHOTONS} photons: {seconds:.0f} s, {ratio:.2g}× the "
        f"solver   target {LEAST_RATIO}× {verdict(ratio > LEAST_RATIO)}"
    )

    numba.set_num_threads(most)
    both = 1e3 * timed(transfer.solve, clouds)[0]
    print(f"transfer, {most} cores: {each.sum() / both:.1f}× one core")


if __name__ == "__main__":
    main()

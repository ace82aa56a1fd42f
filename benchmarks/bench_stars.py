"""The time of HII regions in bulk, of one command `disperse`, and of a large catalogue."""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numba
import numpy as np
from astropy.table import Table

from cloudmodel import HIIRegion, ValidityWarning, load_atomic_data
from lyafeedback.config.layers import load_config
from lyafeedback.studies.clusters.limits import limits_table

COUNT = 100_000  # of regions, and of clusters
DISPERSE = "disperse --mass 1e6 --radius 10 --metallicity 0.01"
random = np.random.default_rng(0)


def decades(low, high):
    return np.exp(random.uniform(np.log(low), np.log(high), COUNT))


def best_seconds(call, repeats):
    """Return the shortest of several runs, so that the first may compile."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work, value, most, unit):
    print(f"{work}: {value:.3g} {unit}   target {most} {'met' if value < most else 'MISSED'}")


def regions():
    inputs = {"ionising_rate": decades(1e47, 1e54), "radius": decades(0.1, 100)}
    inputs["dust_to_gas"] = decades(1e-5, 1)
    numba.set_num_threads(1)
    seconds = best_seconds(lambda: HIIRegion(**inputs), 3)
    numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)
    report("HIIRegion in bulk, one core", 1e6 * seconds / COUNT, 10, "µs a region")


def one_command():
    command = [sys.executable, "-m", "lyafeedback", *DISPERSE.split()]
    seconds = best_seconds(lambda: subprocess.run(command, capture_output=True, check=True), 4)
    report("lyafeedback disperse, one cloud", seconds, 2, "s")


def catalogue():
    columns = {"mass": decades(1e3, 1e7), "radius": decades(0.5, 20), "Z/Zsun": decades(1e-4, 1)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clusters.csv")
        Table(columns).write(path)
        catalogues = {"high_redshift": None, "random": {"file": str(path)}}
        settings = load_config({"clusters": {"catalogues": catalogues}})
        seconds = best_seconds(lambda: limits_table(settings, load_atomic_data()), 2)
    report(f"Reading and judging {COUNT:,} clusters", seconds, 60, "s")


def main():
    warnings.simplefilter("ignore", ValidityWarning)
    regions()
    one_command()
    catalogue()


if __name__ == "__main__":
    main()

"""The series' time per cloud, on one core and on two, and over that of modes solved by SciPy."""

import runpy
import time
from pathlib import Path

import numba
import numpy as np

from cloudmodel import series
from cloudmodel.series.reduced import DOMAIN
from cloudmodel.series.stand_in.sampling import random_points

TARGET = 2.0  # ms per cloud on one core
SLOW_SOLVER = Path(__file__).resolve().parent.parent / "tests" / "data" / "make_series_corners.py"


def milliseconds(points, threads):
    numba.set_num_threads(threads)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        series.reduced_multiplier(*points)
        times.append(time.perf_counter() - start)
    return min(times) / points.shape[1] * 1e3


def main():
    points = random_points(1000, 0, DOMAIN)
    one = milliseconds(points, 1)
    verdict = "met" if one < TARGET else "MISSED"
    print(f"series, one core:  {one:.2f} ms per cloud   target {TARGET:g} ms {verdict}")
    if numba.config.NUMBA_NUM_THREADS > 1:
        two = milliseconds(points, 2)
        print(f"series, two cores: {two:.2f} ms per cloud   {one / two:.1f}× one core")

    shared = np.vstack([points[:2], np.repeat([[3.0], [-10.0], [100.0]], 1000, axis=1)])
    print(f"only source_size and P varying, one core: {milliseconds(shared, 1):.3f} ms per cloud")

    mode_spline = runpy.run_path(str(SLOW_SOLVER))["mode_spline"]
    start = time.perf_counter()
    for modes in points[2:, :3].T:
        mode_spline(*modes)
    slow = (time.perf_counter() - start) / 3 * 1e3
    print(f"modes by SciPy's LSODA: {slow:.0f} ms per cloud   {slow / one:.0f}× the series")


if __name__ == "__main__":
    main()

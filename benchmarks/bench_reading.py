"""Time and memory of the table reader, from 10⁵ to 10⁶ rows.

Each case runs in a fresh process. Growth is the cost of a row at 10⁶ rows over that at 10⁵, so 1
is proportional. The time is also given over that of pandas.read_csv on the same file, which checks
nothing and knows no line numbers.
"""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from resource import RUSAGE_SELF, getrusage

import pandas as pd

from lyafeedback.reading.clouds import read_clouds
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section

SIZES = (100_000, 1_000_000)
MOST_GROWTH = 2.0
# Header, row i, delimiter, and a reader that returns something as long as the table.
CASES = {
    "cross-section, bare columns": (
        "# E [eV] sigma [cm2]",
        lambda i: f"{i * 1e-4:.8e} {1e-15 + i * 1e-22:.8e}",
        r"\s+",
        lambda path: read_cross_section(path, "H").energy,
    ),
    "cross-section, Fortran D": (
        "# E [eV] sigma [cm2]",
        lambda i: f"{i * 1e-4:.8e} {1e-15 + i * 1e-22:.8e}".replace("e", "D"),
        r"\s+",
        lambda path: read_cross_section(path, "H").energy,
    ),
    "clouds, CSV": (
        "id,column_HI,temperature,dust_to_gas,velocity",
        lambda i: f"c{i},{1e20 + i * 1e16:.6e},{10 + i * 1e-3:.4f},{i * 1e-6:.6f},{i % 50}",
        ",",
        lambda path: read_clouds(path)[0],
    ),
    "clouds, decimal commas": (
        "id;column_HI;temperature",
        lambda i: f"c{i};{1e20 + i * 1e16:.6e};{10 + i * 1e-3:.4f}".replace(".", ","),
        ";",
        lambda path: read_clouds(path)[0],
    ),
    "clusters, limits in cells": (
        "name,mass,radius",
        lambda i: f"c{i},{1e5 + i},{'<' * (i % 5 == 0)}{1 + i % 997 / 100:.2f}",
        ",",
        read_clusters,
    ),
}


def peak_megabytes() -> float:
    return getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(case: str, rows: int) -> tuple[float, float, float]:
    """Return our CPU seconds, our megabytes, and pandas's CPU seconds."""
    header, row, delimiter, read = CASES[case]
    with tempfile.TemporaryDirectory() as folder:
        for count in (10, rows):  # the first pass only warms up
            path = Path(folder, f"{count}.txt")
            with path.open("w") as file:
                file.write(header + "\n")
                file.writelines(row(i) + "\n" for i in range(count))
            memory, start = peak_megabytes(), time.process_time()
            assert len(read(path)) == count
            seconds, memory = time.process_time() - start, peak_megabytes() - memory
        start = time.process_time()
        pd.read_csv(path, sep=delimiter, comment="#")
        return seconds, memory, time.process_time() - start


def main() -> None:
    print(
        f"{'at 10⁶ rows':30}{'s':>6}{'MB':>7}{'/pandas':>9}{'time growth':>13}{'memory growth':>15}"
    )
    worst = 0.0
    for case in CASES:
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            small, large = (pool.submit(measure, case, rows).result() for rows in SIZES)
        growth = [large[i] / small[i] * SIZES[0] / SIZES[1] for i in (0, 1)]
        worst = max(worst, *growth)
        print(
            f"{case:30}{large[0]:6.1f}{large[1]:7.0f}{large[0] / large[2]:9.1f}"
            f"{growth[0]:13.2f}{growth[1]:15.2f}"
        )
    if worst > MOST_GROWTH:
        sys.exit(f"the cost of a row grew {worst:.1f} times")


if __name__ == "__main__":
    main()

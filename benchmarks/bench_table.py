"""The table's speed over that of the paper's formulas in plain NumPy, from raw fields to M_F."""

import sys
import time
import tracemalloc
import warnings

import baseline
import numba
import numpy as np

from cloudmodel import Cloud, ValidityWarning, force_multiplier, limits
from cloudmodel.table import scalar_multiplier

COUNT = 1_000_000
ROUNDS = 9


def random_fields(count):
    random = np.random.default_rng(0)

    def decades(low, high):
        return 10 ** random.uniform(low, high, count)

    column, density = decades(20, 24), decades(1, 8)
    is_shell, extent = random.random(count) < 0.5, random.uniform(0, 1, count)
    return {
        "column_HI": column,
        "temperature": decades(1, 4),
        "column_H2": column * decades(-6, 0),
        "column_HII": column * decades(-5, -1),
        "density_HI": density,
        "density_HeI": density * 0.08,
        "density_H2": density * decades(-6, 0),
        "density_HII": density * decades(-6, -2),
        "dust_to_gas": decades(-5, 0),
        "source_size": extent * ~is_shell,
        "velocity": random.uniform(-50, 50, count),
        "mach": random.uniform(0, 20, count),
        "driving": random.uniform(1 / 3, 1, count),
        "redshift": random.uniform(0, 20, count),
        "cavity": extent * is_shell,
        "source_width": random.uniform(0, 50, count),
    }


def for_the_fit(fields):
    """The paper's fit has no cavity and no source width, and divides by the source's size."""
    kept = {name: fields[name] for name in fields if name not in ("cavity", "source_width")}
    return kept | {"source_size": fields["source_size"] + 1e-8}


def best_times(*calls):
    """Each call's best wall time. They take turns, so that a busy spell hits them all."""
    times = np.empty((ROUNDS, len(calls)))
    for turn, i in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[i]()
        times[turn, i] = time.perf_counter() - start
    return times.min(axis=0)


def report(work, slow, fast, unit, target):
    verdict = "met" if slow / fast >= target else "MISSED"
    print(f"{work:<44}{slow:8.2f}{fast:8.2f} {unit}{slow / fast:7.1f}×   {target}× {verdict}")


def arrays(label, fields):
    spheres = for_the_fit(fields)

    def table(threads):
        numba.set_num_threads(threads)
        force_multiplier(Cloud(**fields))

    most = min(2, numba.config.NUMBA_NUM_THREADS)
    calls = (
        lambda: baseline.force_multiplier(**spheres),
        lambda: table(1),
        lambda: table(most),
    )
    slow, one, two = best_times(*calls) / COUNT * 1e9
    report(f"1e6 clouds, {label}, one core", slow, one, "ns", 3)
    if most == 2:
        report(f"1e6 clouds, {label}, two cores", slow, two, "ns", 5)


def scalars():
    # Only clouds that pass no limit: a warning would cost more than the result.
    fields = random_fields(8000)
    is_quiet = ~np.any([*limits(Cloud(**fields)).values()], axis=0)
    rows = np.transpose([*fields.values()])[is_quiet].tolist()
    clouds = [dict(zip(fields, row, strict=True)) for row in rows]
    spheres = [for_the_fit(cloud) for cloud in clouds]
    slow, fast = best_times(
        lambda: [baseline.force_multiplier(**cloud) for cloud in spheres],
        lambda: [scalar_multiplier(**cloud) for cloud in clouds],
    )
    report("one scalar call", slow / len(clouds) * 1e6, fast / len(clouds) * 1e6, "µs", 5)


def memory():
    fields = random_fields(10 * COUNT)
    tracemalloc.start()
    result = force_multiplier(Cloud(**fields))
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    tracemalloc.stop()
    print(f"1e7 clouds: {extra / 1e6:.1f} MB at the peak, beyond the inputs and the result")


def main():
    fields = random_fields(COUNT)
    tiny_sources = {"source_size": 1e-8 ** fields["source_size"] * (fields["cavity"] == 0)}
    warnings.simplefilter("ignore", ValidityWarning)
    np.seterr(over="ignore")  # the fit, as printed, overflows for some of these clouds
    sample = {name: values[:1000] for name, values in for_the_fit(fields).items()}
    ratio = baseline.force_multiplier(**sample) / force_multiplier(
        Cloud(**sample), "fit", "nebrin2025"
    )
    if not abs(np.median(ratio) - 1) < 1e-3:
        sys.exit("the baseline no longer computes the paper's fit")

    print(f"{'Time per cloud':<44}{'NumPy':>8}{'table':>8}{'ratio':>11}   target")
    arrays("uniform source size", fields)
    arrays("log-uniform size", fields | tiny_sources)
    scalars()
    memory()


if __name__ == "__main__":
    main()

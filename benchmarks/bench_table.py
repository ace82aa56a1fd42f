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
from cloudmodel.table.building.accuracy import sample

COUNT = 1_000_000
ROUNDS = 9
NOT_IN_THE_FIT = ("cavity", "source_width", "cavity_column", "open_fraction")


def random_fields(count, name="ordinary"):
    """The clouds on which the table's accuracy is measured."""
    return dict(vars(sample(name, count, seed=0)[0]))


def for_the_fit(fields):
    """The paper's fit has no cavity and no source width, and divides by the source's size."""
    kept = {name: fields[name] for name in fields if name not in NOT_IN_THE_FIT}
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
    verdict = f"{target}× {'met' if slow / fast >= target else 'MISSED'}" if target else ""
    print(f"{work:<44}{slow:8.2f}{fast:8.2f} {unit}{slow / fast:7.1f}×   {verdict}")


def arrays(label, fields, targets=(None, None)):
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
    report(f"1e6 clouds, {label}, one core", slow, one, "ns", targets[0])
    if most == 2:
        report(f"1e6 clouds, {label}, two cores", slow, two, "ns", targets[1])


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
    report("one scalar call", slow / len(clouds) * 1e6, fast / len(clouds) * 1e6, "µs", 8)


def memory():
    fields = {name: np.tile(values, 10) for name, values in random_fields(COUNT).items()}
    tracemalloc.start()
    result = force_multiplier(Cloud(**fields))
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    tracemalloc.stop()
    print(f"1e7 clouds: {extra / 1e6:.1f} MB at the peak, beyond the inputs and the result")


def main():
    fields = random_fields(COUNT)
    warnings.simplefilter("ignore", ValidityWarning)
    np.seterr(over="ignore", invalid="ignore")  # the printed fit fails for some of these clouds
    few = {name: values[:1000] for name, values in for_the_fit(fields).items()}
    ratio = baseline.force_multiplier(**few) / force_multiplier(Cloud(**few), "fit", "nebrin2025")
    if not abs(np.median(ratio) - 1) < 1e-3:
        sys.exit("the baseline no longer computes the paper's fit")

    print(f"{'Time per cloud':<44}{'NumPy':>8}{'table':>8}{'ratio':>11}   target")
    arrays("ordinary", fields, (1.5, 3))
    wide = random_fields(COUNT, "checked range")
    is_served = ~limits(Cloud(**wide))["outside_table"]
    arrays("checked range", {name: np.resize(v[is_served], COUNT) for name, v in wide.items()})
    scalars()
    memory()


if __name__ == "__main__":
    main()

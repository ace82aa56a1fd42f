"""Spread a compiled kernel over the cores.

Numba's own `parallel=True` aborts the process after a fork or when two Python threads enter it,
depending on the threading layer that it finds. Our kernels release the GIL instead, and run on
plain threads that live for one call.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numba

__all__ = ["run_in_chunks", "run_with_progress", "thread_count"]


def thread_count() -> int:
    """The number of threads that NUMBA_NUM_THREADS or `numba.set_num_threads` allows."""
    try:
        numba.threading_layer()
    except ValueError:
        # numba's own threads have not started, so nobody has called `set_num_threads`. Calling
        # `get_num_threads` would start them, and could make a later fork unsafe.
        return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
    return int(numba.get_num_threads())


def run_in_chunks(work: Callable[[int, int], object], count: int, chunk: int) -> None:
    """Call `work(start, stop)` on pieces of range(count), at most `chunk` long, in any order."""
    if count <= chunk:
        work(0, count)
        return
    starts = deque(range(0, count, chunk))

    def take_chunks() -> None:
        try:
            while True:
                start = count
                with suppress(IndexError):
                    start = starts.popleft()
                if start == count:
                    return
                work(start, min(start + chunk, count))
        finally:
            starts.clear()  # after an error or Ctrl-C, the other threads stop too

    others = min(thread_count(), len(starts)) - 1
    with ThreadPoolExecutor(max(others, 1)) as pool:
        futures = [pool.submit(take_chunks) for _ in range(others)]
        take_chunks()
        for future in futures:
            future.result()


def run_with_progress(
    work: Callable[[int, int], object], count: int, chunk: int, label: str | None
) -> None:
    """`run_in_chunks` for `count` clouds, with a progress bar if it has a label and takes long."""
    if label is None:
        run_in_chunks(work, count, chunk)
        return
    from tqdm import tqdm

    with tqdm(total=count, desc=label, unit=" clouds", delay=2, leave=False) as bar:

        def counted(start: int, stop: int) -> None:
            work(start, stop)
            with bar.get_lock():
                bar.update(stop - start)

        run_in_chunks(counted, count, chunk)

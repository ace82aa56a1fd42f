"""Follow many photons on all the allowed threads, and stop promptly when interrupted."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
from tqdm import tqdm

from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.sampler import Staircase, staircase
from cloudmodel.montecarlo.streams import stream_key
from cloudmodel.montecarlo.tally import Tally, tally_of
from cloudmodel.montecarlo.transport import PHOTON, Medium, advance, emit
from cloudmodel.montecarlo.voigt import voigt_table
from cloudmodel.threads import thread_count

FLIGHTS_PER_CALL = 500_000  # the kernel comes back to Python after a few hundredths of a second
_CHUNK_SECONDS = 0.05
_LARGEST_CHUNK = 16_384


@lru_cache(maxsize=8)
def line_tables(a: float) -> tuple[Floats, Staircase]:
    """The Voigt profile and the sampler's tables for the Voigt parameter `a`."""
    return voigt_table(a), staircase(a)


def compile_kernels(medium: Medium) -> None:
    """Compile or load the kernels now, where Ctrl-C reaches the compiler and no clock runs."""
    none = np.zeros(0, PHOTON)
    emit(none, medium, stream_key(0), 0)
    advance(none, medium, *line_tables(medium.a), 0)


def follow_photons(medium: Medium, seed: int, indices: range, progress: bool) -> Tally:
    """Follow the photons with these indices to their ends."""
    compile_kernels(medium)
    run = _Run(medium, seed, indices, threads=min(thread_count(), len(indices)))
    # The threads live for this call only, so nothing is shared between calls or lost in a fork.
    with _progress_bar(len(indices), progress) as show, ThreadPoolExecutor(run.threads) as pool:
        try:
            workers = {pool.submit(run.work) for _ in range(run.threads)}
            while workers:
                done, workers = wait(workers, timeout=0.1)
                for worker in done:
                    worker.result()  # passes on its error
                show(run.tally.photons)
        finally:
            run.stop.set()
    return run.tally


@contextmanager
def _progress_bar(total: int, wanted: bool) -> Iterator[Callable[[int], object]]:
    if not wanted:  # even a disabled tqdm would leave a thread behind
        yield lambda _: None
        return
    pause = 0.1 if sys.stderr.isatty() else 10  # a log file would keep every redraw
    with tqdm(
        total=total, unit="photon", delay=1, mininterval=pause, miniters=0, smoothing=0
    ) as bar:
        yield lambda finished: bar.update(finished - bar.n)


class _Run:
    """The photons that are left and the tally so far, shared by the threads of one call."""

    def __init__(self, medium: Medium, seed: int, indices: range, threads: int) -> None:
        self.medium, self.seed, self.waiting, self.threads = medium, seed, indices, threads
        self.tally = Tally()
        self.stop = threading.Event()
        self._lock = threading.Lock()

    def work(self) -> None:
        key, tables = stream_key(self.seed), line_tables(self.medium.a)
        size = 1  # a photon takes from a microsecond to hours, so chunks grow while they are quick
        while chunk := self._take(size):
            started = time.perf_counter()
            photons = np.zeros(len(chunk), PHOTON)
            emit(photons, self.medium, key, chunk.start)
            finished = 0
            while finished < len(chunk):
                if self.stop.is_set():
                    return
                finished += advance(photons[finished:], self.medium, *tables, FLIGHTS_PER_CALL)
            tally = tally_of(photons, self.medium, self.seed, chunk.start)
            with self._lock:
                self.tally += tally
            quick = time.perf_counter() - started < _CHUNK_SECONDS
            size = min(2 * size, _LARGEST_CHUNK) if quick else max(size // 2, 1)

    def _take(self, size: int) -> range:
        with self._lock:
            size = min(size, 1 + len(self.waiting) // (2 * self.threads))
            chunk, self.waiting = self.waiting[:size], self.waiting[size:]
        return chunk

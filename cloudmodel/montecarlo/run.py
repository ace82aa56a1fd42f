"""Follow many photons on all the allowed threads, and stop promptly when interrupted."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

from tqdm import tqdm

from cloudmodel.montecarlo.tally import Tally
from cloudmodel.montecarlo.tracers import Tracer
from cloudmodel.numerics.threads import thread_count

STEPS_PER_CALL = 500_000  # the kernel comes back to Python after a few hundredths of a second
_CHUNK_SECONDS = 0.05
_LARGEST_CHUNK = 16_384


def compile_kernels(tracer: Tracer) -> None:
    """Compile or load the kernels now, where Ctrl-C reaches the compiler and no clock runs."""
    tracer.advance(tracer.emit(0, range(0)), 0)


def follow_photons(tracer: Tracer, seed: int, indices: range, progress: bool) -> Tally:
    """Follow the photons with these indices to their ends."""
    compile_kernels(tracer)
    run = _Run(tracer, seed, indices, threads=min(thread_count(), len(indices)))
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

    def __init__(self, tracer: Tracer, seed: int, indices: range, threads: int) -> None:
        self.tracer, self.seed, self.waiting, self.threads = tracer, seed, indices, threads
        self.tally = Tally()
        self.stop = threading.Event()
        self._lock = threading.Lock()

    def work(self) -> None:
        size = 1  # a photon takes from a microsecond to hours, so chunks grow while they are quick
        while chunk := self._take(size):
            started = time.perf_counter()
            photons = self.tracer.emit(self.seed, chunk)
            finished = 0
            while finished < len(chunk):
                if self.stop.is_set():
                    return
                finished += self.tracer.advance(photons[finished:], STEPS_PER_CALL)
            tally = self.tracer.tally(photons, self.seed, chunk.start)
            with self._lock:
                self.tally += tally
            quick = time.perf_counter() - started < _CHUNK_SECONDS
            size = min(2 * size, _LARGEST_CHUNK) if quick else max(size // 2, 1)

    def _take(self, size: int) -> range:
        with self._lock:
            size = min(size, 1 + len(self.waiting) // (2 * self.threads))
            chunk, self.waiting = self.waiting[:size], self.waiting[size:]
        return chunk

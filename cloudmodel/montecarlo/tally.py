"""What is kept of finished photons.

The sums are exact fractions, so they do not depend on the order of addition. That makes a result
the same, bit for bit, however its photons were split over threads and batches.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.fates import ABSORBED, DESTROYED

Span = tuple[int, int, int]  # a seed, the index of a first photon, and the index past the last

_BINS_PER_LINE_WIDTH = 16


class Layout(NamedTuple):
    """What a result keeps of a medium that is no plain sphere."""

    digest: str  # of the medium and the options, so that only their own batches merge
    line_width: float  # the rough reach in x of the emergent line
    lossless: bool
    edges: tuple[float, ...]  # of the radial bins; a cube has none


@dataclass(frozen=True)
class Tally:
    """Sums over some photons of one medium. Tallies of different photons add with `+`."""

    spans: tuple[Span, ...] = ()
    scatterings: int = 0
    momentum: Fraction = Fraction()
    momentum_squared: Fraction = Fraction()
    path: Fraction = Fraction()
    path_squared: Fraction = Fraction()
    # Escaped photons by bin of x, in the frames of the cloud's edge and of its centre.
    edge_bins: Counter[int] = field(default_factory=Counter)
    centre_bins: Counter[int] = field(default_factory=Counter)
    # Batches of release 1 did not tell these two apart, and count in neither.
    destroyed: int = 0
    absorbed: int = 0
    # The sums from `momentum` to `path_squared` again, each for all the radial bins in turn.
    by_radius: tuple[Fraction, ...] = ()
    # In a cube: the sums of the momentum's x, y and z, and then those of their squares.
    net_momentum: tuple[Fraction, ...] = ()

    @property
    def photons(self) -> int:
        return sum(stop - start for _, start, stop in self.spans)

    def __add__(self, other: "Tally") -> "Tally":
        sums = {f.name: getattr(self, f.name) + getattr(other, f.name) for f in fields(self)}
        for name in "by_radius", "net_momentum":
            pairs = zip_longest(getattr(self, name), getattr(other, name), fillvalue=Fraction())
            sums[name] = tuple(first + second for first, second in pairs)
        return Tally(_joined(sums.pop("spans")), **sums)


def tally_of(
    photons: NDArray[Any],
    seed: int,
    first_index: int,
    totals: Floats,
    at_edge: Floats,
    observed: Floats,
    by_radius: tuple[Fraction, ...] = (),
) -> Tally:
    """Sum up finished photons.

    `totals` has a row of momentum and path for each. `at_edge` and `observed` are the escaped
    ones' frequencies in the two frames, in bin widths.
    """
    momentum, path, momentum_squared, path_squared = exact_sums(np.hstack([totals, totals**2]))
    return Tally(
        spans=((seed, first_index, first_index + photons.size),),
        scatterings=int(photons["scatterings"].sum()),
        momentum=momentum,
        momentum_squared=momentum_squared,
        path=path,
        path_squared=path_squared,
        edge_bins=_histogram(at_edge),
        centre_bins=_histogram(observed),
        destroyed=int(np.sum(photons["fate"] == DESTROYED)),
        absorbed=int(np.sum(photons["fate"] == ABSORBED)),
        by_radius=by_radius,
    )


def bin_width(line_width: float) -> float:
    """The width in x of the spectrum's bins. It follows the medium alone, so that batches merge."""
    return line_width / _BINS_PER_LINE_WIDTH


def exact_sums(values: Floats) -> tuple[Fraction, ...]:
    """The sum of each column, without rounding.

    Adding and subtracting a large power of two splits off leading digits so few that they sum
    exactly. That is repeated on the digits that are left.
    """
    rest = np.array(values.T, order="C")
    totals = np.full(len(rest), Fraction())
    columns = np.arange(len(rest))
    while (left := rest.any(axis=1)).any():
        rest, columns = rest[left], columns[left]
        largest = np.abs(rest).max(axis=1, keepdims=True)
        large = np.ldexp(4.0, np.frexp(largest * len(values))[1])
        leading = (rest + large) - large
        totals[columns] += [Fraction(part) for part in leading.sum(axis=1).tolist()]
        rest -= leading
    return tuple(totals)


def _histogram(positions: NDArray[np.float64]) -> Counter[int]:
    bins, counts = np.unique(np.rint(positions).astype(np.int64), return_counts=True)
    return Counter(dict(zip(bins.tolist(), counts.tolist(), strict=True)))


def _joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for seed, start, stop in sorted(spans):
        if not joined or joined[-1][0] != seed or joined[-1][2] < start:
            joined.append((seed, start, stop))
        elif joined[-1][2] == start:
            joined[-1] = (seed, joined[-1][1], stop)
        else:
            raise InputError(
                f"photon {start} of seed {seed} is in two batches, and would count twice: "
                "give each batch its own range with first_photon, or its own seed"
            )
    return tuple(joined)

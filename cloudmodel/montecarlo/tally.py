"""What is kept of finished photons.

The sums are exact fractions, so they do not depend on the order of addition. That makes a result
the same, bit for bit, however its photons were split over threads and batches.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from cloudmodel.montecarlo.transport import ESCAPED, Medium

Span = tuple[int, int, int]  # a seed, the index of a first photon, and the index past the last

_BINS_PER_LINE_WIDTH = 16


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

    @property
    def photons(self) -> int:
        return sum(stop - start for _, start, stop in self.spans)

    def __add__(self, other: "Tally") -> "Tally":
        sums = {f.name: getattr(self, f.name) + getattr(other, f.name) for f in fields(self)}
        return Tally(_joined(sums.pop("spans")), **sums)


def tally_of(photons: NDArray[Any], medium: Medium, seed: int, first_index: int) -> Tally:
    """Sum up finished photons."""
    escaped = photons["fate"] == ESCAPED
    x, mu = photons["x"][escaped], photons["r_mu"][escaped]
    width = bin_width(medium)
    return Tally(
        spans=((seed, first_index, first_index + photons.size),),
        scatterings=int(photons["scatterings"].sum()),
        momentum=exact_sum(photons["momentum"]),
        momentum_squared=exact_sum(photons["momentum"] ** 2),
        path=exact_sum(photons["path"]),
        path_squared=exact_sum(photons["path"] ** 2),
        edge_bins=_histogram(x / width),
        centre_bins=_histogram((x + medium.expansion * mu) / width),
    )


def bin_width(medium: Medium) -> float:
    """The width in x of the spectrum's bins. It follows the medium alone, so that batches merge."""
    speed = abs(medium.expansion)
    diffusion = (medium.a * medium.tau * (1 + speed)) ** (1 / 3)
    return max(2.0, diffusion, speed, medium.recoil, medium.core_skipping) / _BINS_PER_LINE_WIDTH


def exact_sum(values: NDArray[np.float64]) -> Fraction:
    """The sum without rounding: `fsum` rounds only once, so repeat it on what it left out."""
    terms, total = values.tolist(), Fraction()
    while part := math.fsum(terms):
        total += Fraction(part)
        terms.append(-part)
    return total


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

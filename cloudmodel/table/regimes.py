"""Which clouds each network serves, and how large it is."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from atomic.plumbing.quantities import Floats
from cloudmodel.table.features import GROUPS, Gates
from cloudmodel.table.line_features import LINE_GROUPS


@dataclass(frozen=True, eq=False)
class Regime:
    """A network is a matrix with `width` columns.

    Each hidden layer has a row for each of its inputs, and then one of biases. The last two rows
    are the output's weights, and its bias in the first column.
    """

    sides: dict[str, bool]  # of the Gates that bound it
    width: int  # a multiple of 16
    layers: int
    member: int  # several networks may serve the same clouds, with equal weights
    members: int

    @property
    def inputs(self) -> int:
        """The number of groups that it sees."""
        return GROUPS + LINE_GROUPS * self.sides["with_lines"]

    @property
    def layer_inputs(self) -> tuple[int, ...]:
        """The number of inputs of each hidden layer."""
        return self.inputs, *[self.width] * (self.layers - 1)

    @property
    def rows(self) -> int:
        """The number of rows of its matrix."""
        return sum(self.layer_inputs) + self.layers + 2

    def share(self, gates: Gates) -> Floats:
        """Return its network's weight. Those of all regimes add up to 1."""
        share: Any = 1 / self.members
        for name, is_beyond in self.sides.items():
            share = share * (getattr(gates, name) if is_beyond else 1 - getattr(gates, name))
        return share


def _regimes(width: int, layers: int, members: tuple[int, int], **sides: bool) -> list[Regime]:
    """So many `members` for a central source, and so many for an extended one."""
    return [
        Regime(sides | {"extended": is_extended}, width, layers, member, count)
        for is_extended, count in zip((False, True), members, strict=True)
        for member in range(count)
    ]


# Narrower networks would be quicker, but too far from the solver: see docs/speed.md. Where the
# solutions are sparse, one network can stray between them, and the mean of several strays less.
REGIMES = (
    *_regimes(64, 3, (1, 1), with_lines=False, collapsing=False),
    *_regimes(64, 3, (1, 1), with_lines=False, collapsing=True, trapping=False),
    *_regimes(64, 3, (1, 1), with_lines=False, collapsing=True, trapping=True),
    *_regimes(64, 3, (1, 2), with_lines=True, fast=False),
    *_regimes(96, 4, (3, 3), with_lines=True, fast=True),
)


def layouts() -> list[tuple[int, int, int, int]]:
    """Return where each network starts in a flat array of all, and its inputs, width and layers."""
    starts = accumulate((regime.rows * regime.width for regime in REGIMES), initial=0)
    return [(start, r.inputs, r.width, r.layers) for start, r in zip(starts, REGIMES, strict=False)]

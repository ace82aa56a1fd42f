"""Which clouds each network serves, and how large it is."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from atomic.plumbing.quantities import Floats
from cloudmodel.table.features import GROUPS, Gates

LAYERS = 3  # hidden ones
NEURONS_AT_ONCE = 32  # that the compiled kernel keeps in its registers


@dataclass(frozen=True, eq=False)
class Regime:
    """A network is a matrix with `width` columns.

    Each hidden layer has a row for each of its inputs, and then one of biases. The last two rows
    are the output's weights, and its bias in the first column.
    """

    sides: dict[str, bool]  # of the Gates that bound it
    width: int  # a multiple of NEURONS_AT_ONCE

    @property
    def layer_inputs(self) -> tuple[int, ...]:
        """The number of inputs of each hidden layer."""
        return GROUPS, *[self.width] * (LAYERS - 1)

    @property
    def rows(self) -> int:
        """The number of rows of its matrix."""
        return sum(self.layer_inputs) + LAYERS + 2

    def share(self, gates: Gates) -> Floats:
        """Return its network's weight. Those of all regimes add up to 1."""
        share: Any = 1.0
        for name, is_beyond in self.sides.items():
            share = share * (getattr(gates, name) if is_beyond else 1 - getattr(gates, name))
        return share


# A cloud runs one network, or two on a border. So each kind of source has its own at no cost in
# time, and the ordinary clouds' can be small.
_SOURCES = (
    {"ionised": False, "extended": False},
    {"ionised": False, "extended": True},
    {"ionised": True},
)
_GASES = (
    ({"unusual": False}, 32),
    ({"unusual": True, "with_lines": False}, 64),
    ({"unusual": True, "with_lines": True}, 64),
)
REGIMES = tuple(Regime(gas | source, width) for gas, width in _GASES for source in _SOURCES)


def layouts() -> list[tuple[int, int]]:
    """Return where each network starts in a flat array of all, and its width."""
    starts = accumulate((regime.rows * regime.width for regime in REGIMES), initial=0)
    return [(start, regime.width) for start, regime in zip(starts, REGIMES, strict=False)]

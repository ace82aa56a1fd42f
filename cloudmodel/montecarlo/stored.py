"""A result as plain numbers and text, so that a batch can be kept in a file and merged exactly."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cloudmodel.montecarlo.result import Result, summarise
from cloudmodel.montecarlo.tally import Tally
from cloudmodel.montecarlo.transport import Medium

_SUMS = ("momentum", "momentum_squared", "path", "path_squared")
_HISTOGRAMS = ("edge_bins", "centre_bins")


def as_plain(result: Result) -> dict[str, Any]:
    """All that `from_plain` needs, in the types that YAML and JSON hold."""
    tally = result._tally
    return {
        "medium": result._medium._asdict(),
        "thermal_speed": result._thermal_speed,
        "spans": [list(span) for span in tally.spans],
        "scatterings": tally.scatterings,
        **{name: str(getattr(tally, name)) for name in _SUMS},
        **{name: sorted(map(list, getattr(tally, name).items())) for name in _HISTOGRAMS},
    }


def from_plain(plain: Mapping[str, Any]) -> Result:
    """The result that `as_plain` was given."""
    parts: dict[str, Any] = {name: Fraction(plain[name]) for name in _SUMS}
    parts |= {name: Counter(dict(plain[name])) for name in _HISTOGRAMS}
    tally = Tally(tuple(map(tuple, plain["spans"])), plain["scatterings"], **parts)
    return summarise(tally, Medium(**plain["medium"]), plain["thermal_speed"])

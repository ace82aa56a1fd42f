"""A result as plain numbers and text, so that a batch can be kept in a file and merged exactly."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cloudmodel.montecarlo.result import Result, summarise
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.tally import Tally
from cloudmodel.montecarlo.tracers import Layout

_SUMS = ("momentum", "momentum_squared", "path", "path_squared")
_LOSSES = ("destroyed", "absorbed")  # release 1 stored neither these nor by_radius
_HISTOGRAMS = ("edge_bins", "centre_bins")


def as_plain(result: Result) -> dict[str, Any]:
    """All that `from_plain` needs, in the types that YAML and JSON hold."""
    tally = result._tally
    medium = result._medium._asdict()
    if isinstance(result._medium, Layout):
        medium["edges"] = list(result._medium.edges)
    return {
        "medium": medium,
        "thermal_speed": result._thermal_speed,
        "spans": [list(span) for span in tally.spans],
        "scatterings": tally.scatterings,
        **{name: str(getattr(tally, name)) for name in _SUMS},
        **{name: sorted(map(list, getattr(tally, name).items())) for name in _HISTOGRAMS},
        **{name: getattr(tally, name) for name in _LOSSES},
        "by_radius": list(map(str, tally.by_radius)),
    }


def from_plain(plain: Mapping[str, Any]) -> Result:
    """The result that `as_plain` was given."""
    parts: dict[str, Any] = {name: Fraction(plain[name]) for name in _SUMS}
    parts |= {name: Counter(dict(plain[name])) for name in _HISTOGRAMS}
    parts |= {name: plain.get(name, 0) for name in _LOSSES}
    parts["by_radius"] = tuple(map(Fraction, plain.get("by_radius", ())))
    tally = Tally(tuple(map(tuple, plain["spans"])), plain["scatterings"], **parts)
    kept = dict(plain["medium"])
    if "edges" in kept:
        kept["edges"] = tuple(kept["edges"])
    medium = Layout(**kept) if "edges" in kept else Sphere(**kept)
    return summarise(tally, medium, plain["thermal_speed"])

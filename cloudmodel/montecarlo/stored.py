"""A result as plain numbers and text, so that a batch can be kept in a file and merged exactly."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cloudmodel.montecarlo.result import Result, summarise
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.tally import Layout, Tally

_SUMS = ("momentum", "momentum_squared", "path", "path_squared")
_LOSSES = ("destroyed", "absorbed")  # release 1 stored neither these nor by_radius
_HISTOGRAMS = ("edge_bins", "centre_bins")


def as_plain(result: Result) -> dict[str, Any]:
    """A result in the types that YAML and JSON hold. A cube's maps by cell are left out."""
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
        **({"net_momentum": list(map(str, tally.net_momentum))} if tally.net_momentum else {}),
    }


def from_plain(plain: Mapping[str, Any]) -> Result:
    """The result that `as_plain` was given."""
    parts: dict[str, Any] = {name: Fraction(plain[name]) for name in _SUMS}
    parts |= {name: Counter(dict(plain[name])) for name in _HISTOGRAMS}
    parts |= {name: plain.get(name, 0) for name in _LOSSES}
    for name in "by_radius", "net_momentum":
        parts[name] = tuple(map(Fraction, plain.get(name, ())))
    tally = Tally(tuple(map(tuple, plain["spans"])), plain["scatterings"], **parts)
    fields = dict(plain["medium"])
    if "edges" in fields:
        fields["edges"] = tuple(fields["edges"])
    medium = Layout(**fields) if "edges" in fields else Sphere(**fields)
    return summarise(tally, medium, plain["thermal_speed"])

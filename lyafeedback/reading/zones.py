"""The edges of a code's zones, from whichever of their edges, centres and widths it writes."""

from collections.abc import Mapping

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note

# Neighbours may miss each other by rounding, and by a share of their width where their edges
# follow from centres, which need not be midpoints.
_ROUNDING, _OFF_CENTRE = 1e-3, 0.1


def zone_edges(reading: Reading, values: Mapping[str, Floats], order: slice) -> Floats:
    """Return the edges of the zones, one more than the rows. `order` made the values ascend."""
    key = next(k for k in ("width", "radius_inner", "radius_outer") if k in reading.found)
    as_points = how_to_map(key, "none") if "radius" in values else how_to_map("radius")
    if not (layouts := _layouts(values)):
        raise InputError(
            f"{reading.at(reading.found[key])} does not tell where the zones are. They need both "
            "edges, or a width, or outer edges and --inner-radius. If the rows are points, "
            + as_points
        )
    gaps = {name: np.abs(inner[1:] - outer[:-1]) for name, (inner, outer) in layouts.items()}
    # The first is the usual layout, so another must fit clearly better.
    usual, best = next(iter(gaps)), min(gaps, key=lambda name: gaps[name].sum())
    name = best if gaps[best].sum() < gaps[usual].sum() / 3 - 1e-9 * layouts[best][1][-1] else usual
    inner, outer = layouts[name]
    width, are_stated = outer - inner, {"radius_inner", "radius_outer"} <= values.keys()
    off_centre = 0 if are_stated else _OFF_CENTRE * np.minimum(width[1:], width[:-1])
    slack = _ROUNDING * outer[:-1] + off_centre
    cause = "this zone does not begin where its inner neighbour ends"
    cause += f". If the rows are points, {as_points}" * (not are_stated)
    reading.table.refuse(np.append(False, gaps[name] > slack)[order], reading.found[key], cause)
    reading.measured[key].remark += f", as zones{name and f' with radius at their {name}'}"
    if name == "centres" and "width" in values and np.allclose(width, values["radius"][0], 1e-3, 0):
        note(
            f"{reading.path}: radius is taken for the zones' centres. If it is their outer edge, "
            + how_to_map("radius_outer", reading.found["radius"].label or "N")
        )
    if "width" in values:  # thin zones keep their columns, however the radii were rounded
        return max(inner[0], 0) + np.append(0, np.cumsum(width))
    edges = np.append(inner, outer[-1]) if "radius_inner" in values else np.append(inner[0], outer)
    return np.maximum(edges, 0)


def _layouts(values: Mapping[str, Floats]) -> dict[str, tuple[Floats, Floats]]:
    """The inner and outer edges, for each place in its zone where the radius may be."""
    keys = ("radius", "radius_inner", "radius_outer", "width")
    radius, inner, outer, width = map(values.get, keys)
    if inner is not None and outer is not None:
        return {"": (np.minimum(inner, outer), np.maximum(inner, outer))}
    if width is not None and inner is not None:
        return {"": (inner, inner + width)}
    if width is not None and outer is not None:
        ways = {"": (outer - width, outer)}
    elif radius is None:
        return {}
    elif width is not None:
        shares = {"centres": 0.5, "outer edges": 1, "inner edges": 0}
        ways = {name: (radius - s * width, radius + (1 - s) * width) for name, s in shares.items()}
    elif inner is not None:
        ways = {"centres": (inner, 2 * radius - inner), "outer edges": (inner, radius)}
    else:
        assert outer is not None
        ways = {"centres": (2 * radius - outer, outer), "inner edges": (radius, outer)}
    return {
        k: (a, b) for k, (a, b) in ways.items() if a[0] >= -_OFF_CENTRE * b[0] and (a <= b).all()
    }

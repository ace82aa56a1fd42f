"""Find the columns that hold a quantity's errors, bounds and limits."""

import re

import numpy as np

from lyafeedback.reading.columns import Reading
from lyafeedback.reading.headings import Wanted, read_heading, simplified
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note

# Patterns for each kind's simplified heading. Q stands for the quantity, and E for "error".
_ROLES = {
    "err_up": "(QE|EQ)(up|upper|hi|high|plus|pos|p)|Q(e?plus|(up|upper|plus)E)",
    "err_down": "(QE|EQ)(down|lower|lo|low|minus|neg|m)|Q(e?minus|(down|lower|low|minus)E)",
    "err": "QE|(E|e|d)Q",
    "max": "Qmax",
    "min": "Qmin",
    "limit": "Qlim(it)?|lQ",
    "is_upper_limit": "Q((is)?upperlimit|uplim)",
    "is_lower_limit": "Q((is)?lowerlimit|lolim)",
}
FLAGS = ("limit", "is_upper_limit", "is_lower_limit")
_PAIRS = {"err_up": "err_down", "err_down": "err_up", "min": "max", "max": "min"}


def companions(quantity: Wanted) -> list[Wanted]:
    return [Wanted(f"{quantity.key}_{r}", None if r in FLAGS else quantity.unit) for r in _ROLES]


def find_companions(reading: Reading, key: str) -> None:
    """Look for the errors and limits of a quantity under the name that the file has for it."""
    if key not in reading.found:
        if any(f"{key}_{role}" in reading.found for role in _ROLES):
            reading.require(key)
        return
    wanted, heading = reading.wanted[key], reading.heading(key)
    stems = {simplified(heading.name), simplified(reading.found[key].label)}
    stems.add(key if key not in reading.mapped or not heading.name else "")
    stem = f"(log10|log|lg){'?' if heading.log else '{0}'}({'|'.join(filter(None, stems))})"
    names = {c.label: read_heading(c.label, wanted.kinds).name for c in reading.unused}
    # CDS has e_X for the lower or the only error, E_X for the upper, and b_X and B_X for bounds.
    # VizieR's FITS files add _lc to a name that differs from another in case alone.
    names = {label: name.removesuffix("_lc") for label, name in names.items()}
    letters = {
        n[0] for n in names.values() if n[1:2] == "_" and re.fullmatch(stem, simplified(n[2:]))
    }
    ends = {"b": "min", "B": "max"} | ({"e": "minus", "E": "plus"} if {"e", "E"} <= letters else {})
    for label, name in names.items():
        name = f"{name[2:]} {ends[name[0]]}" if name[1:2] == "_" and name[0] in ends else name
        names[label] = simplified(re.sub("_em$", "-", re.sub("_ep$", "+", name)))
    has_mapped_errors = any(f"{key}_{role}" in reading.mapped for role in (*_PAIRS, "err"))
    for role, form in _ROLES.items():
        if role in FLAGS or not has_mapped_errors or f"{key}_{_PAIRS.get(role)}" in reading.mapped:
            pattern = form.replace("E", "(err|error|unc|uncertainty)").replace("Q", stem)
            labels = {label for label, name in names.items() if re.fullmatch(pattern, name)}
            reading.find(f"{key}_{role}", by=labels.__contains__)
    both = None if has_mapped_errors else reading.found.get(f"{key}_err")
    if both and both.label.startswith("E_") and not both.label.isupper():
        note(
            f"{reading.at(both)} is used on both sides, though in CDS E_ is the upper error. "
            f"For that side alone, {how_to_map(f'{key}_err_up', both.label)}"
        )


def absent_companions(reading: Reading, key: str) -> list[str]:
    """Name a quantity's errors and its limit, if neither a column nor the cells gave them."""
    given = {name.removeprefix(f"{key}_") for name in (*reading.found, *reading.mapped)}
    in_cells = reading.measured[key].numbers
    sides = [
        f"{key}_err_{side}"
        for side, bound in (("up", "max"), ("down", "min"))
        if given.isdisjoint(("err", f"err_{side}", bound))
        if getattr(in_cells, side) is None or np.isnan(getattr(in_cells, side)).all()
    ]
    # Most catalogues have no limits. Mention them only if an unused column has the quantity's name.
    stem = simplified(reading.heading(key).name)
    is_open = given.isdisjoint(FLAGS) and any(stem in simplified(c.label) for c in reading.unused)
    return [f"{key}_err"] if len(sides) == 2 else sides + [f"{key}_limit"] * is_open

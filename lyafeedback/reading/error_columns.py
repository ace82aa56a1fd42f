"""Find the columns that hold a quantity's errors, bounds and limits."""

import re
from difflib import get_close_matches
from itertools import pairwise

from lyafeedback.reading.cells import is_number
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.headings import Wanted, read_heading, simplified
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import RawColumn, note

# Their simplified names: Q is the quantity's, and E a word for error.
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
# Words that mark an error or a bound without saying which: mass_lo may be either.
_MARK = (
    r"(?:e?err\w*|unc\w*|sig(?:ma)?|st?d(?:ev)?|rms|delta|lim\w*|flag|ci|bound|lo(?:w|wer)?|down|[-+±]"
    r"|(?-i:[hH]i)|high|up(?:per)?|min(?:us)?|max|plus|pos|neg|lc|[pq]?(?:16|25|75|84|9?5)(?:th)?)"
)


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


def note_unused(reading: Reading, keys: list[str]) -> None:
    """Name each column that looks like an error or a bound of a quantity, and is not used."""
    declined = {name.partition("_")[0] for name in reading.mapped.keys() - reading.found.keys()}
    for column in reading.unused:
        owners = [key for key in keys if _may_belong(reading, key, column)]
        if owners and not declined.issuperset(owners):
            key = owners[0] if len(owners) == 1 else "QUANTITY"
            note(
                f"{reading.at(column)} is not used. If it is an error, a bound or a limit of "
                f"{' or '.join(owners)}, {how_to_map(f'{key}_KIND')}, where KIND is "
                f"one of {', '.join(_ROLES)}"
            )


def _may_belong(reading: Reading, key: str, column: RawColumn) -> bool:
    wanted, label, own = reading.wanted[key], column.label, reading.found[key]
    if not label:  # under a heading that spans two columns
        is_next = bool(own.label) and (own, column) in pairwise(reading.table.columns)
        return is_next and any(map(is_number, column.text()[:50].tolist()))
    name = re.sub(r"[\s{}^]+", "_", read_heading(label, wanted.kinds).name)
    misspelt = get_close_matches(key, re.findall(r"[a-z]+", name.lower()), cutoff=0.8)
    stems = map(simplified, (own.label, reading.heading(key).name, *wanted.names, *misspelt))
    stem = rf"(?:(?:log|lg)(?:10)?_*)?(?:{'|'.join('[_,]?'.join(s) for s in stems if s)})"
    before, after = rf"(?:{_MARK}[_.]*|[ebldusfn]_|[edΔδσ]_?)", rf"(?:[_.]*{_MARK}|_e?[eluhpm]l?|e)"
    alone = rf"(?:err|unc|[-+±]){after}?\S{{0,2}}"
    pattern = rf"{before}{{1,3}}{stem}{after}{{0,3}}|{stem}{after}{{1,3}}|{alone}"
    return bool(re.fullmatch(pattern, name[:60], re.IGNORECASE))

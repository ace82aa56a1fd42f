"""Read a user's cross-section, in any unit and frame."""

import re
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from atomic.constants import ATOMIC_MASS, HYDROGEN_MASS
from atomic.cross_sections import collision_energy
from atomic.errors import InputError
from atomic.partners import partner_mass, reduced_mass
from atomic.plumbing.quantities import Field, Floats, Usual
from lyafeedback.reading.columns import Measured, Reading
from lyafeedback.reading.curves import distinct_rows, find_curve
from lyafeedback.reading.headings import Wanted, simplified
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_give
from lyafeedback.reading.raw import note

FRAMES = ("centre_of_mass", "laboratory", "laboratory_2s_beam", "per_nucleon")

_NAMES = [f"{kind} energy" for kind in ("collision", "impact", "incident", "kinetic", "electron")]
_FRAME_IN_HEADING = {
    "centre_of_mass": r"c\.? ?o?\.?m\.?s?|cent(?:re|er).of.mass|rel(?:ative)?",
    "either_laboratory": r"lab(?:oratory)?",
    "per_nucleon": r"per.(?:nucleon|amu)",
}
for _frame_name in ("cm", "com", "centre of mass", "center of mass", "rel", "lab", "laboratory"):
    _NAMES += [f"E {_frame_name}", f"energy {_frame_name}", f"{_frame_name} energy"]
_SPEED_NAMES = ("v", "v_rel", "velocity", "speed", "relative velocity", "relative speed")
_KINDS = ("K", "cm-1", "Hz", "eV/u", "km/s")
_ENERGY = Wanted("energy", "eV", ("E", "E_coll", *_NAMES, *_SPEED_NAMES), _KINDS, "energy_unit")
_AREAS = ("sigma", "sigma(E)", "sig", "cs", "xs", "xsec", "xsection", "area", "cross sections")
_AREA = Wanted("cross_section", "cm2", _AREAS, option="area_unit")
# From the smallest inelastic cross-sections to those of slow ions on H(2s), with room to spare.
_AREA_FIELD = Field("cross_section", "cm2", usual=Usual(1e-22, 1e-7))
_ENERGY_FIELD = Field("energy", "eV", usual=Usual(1e-4, 1e9))


@dataclass(frozen=True, eq=False)
class CrossSectionTable:
    """A cross-section at ascending, distinct energies."""

    energy: Floats  # eV, in the centre-of-mass frame
    area: Floats  # cm²
    source: str


def read_cross_section(
    path: PathLike,
    partner: str,
    *,
    energy_unit: str | None = None,
    area_unit: str | None = None,
    frame: str | None = None,
    block: int | str | None = None,
    **options: Unpack[ReadOptions],
) -> CrossSectionTable:
    """Read the cross-section for collisions of H(2s) with a partner.

    The columns are ``energy`` and ``cross_section``. With μ the reduced mass, the centre-of-mass
    energy is E μ/m, where m is μ (``frame="centre_of_mass"``, the default), the partner's mass
    (``"laboratory"``), hydrogen's (``"laboratory_2s_beam"``) or 1 u (``"per_nucleon"``, or a unit
    like eV/u). A unit of speed means the relative speed v, and E = μv²/2. ``block`` picks one
    process of an LXCat file.

    >>> path = getfixture("tmp_path") / "helium.csv"
    >>> _ = path.write_text("E [keV],sigma [A^2]\\n2,30\\n1,40\\n")
    >>> table = read_cross_section(path, "He", frame="laboratory")
    >>> table.energy.round(1).tolist(), f"{table.area[0]:.1e}"
    ([201.1, 402.3], '4.0e-15')
    """
    partner_mass(partner)
    frame = _frame_named(frame, "frame") if frame is not None else None
    units = dict(options.get("units") or {})
    for wanted, unit in ((_ENERGY, energy_unit), (_AREA, area_unit)):
        if unit is not None and units.setdefault(wanted.key, unit) != unit:
            raise InputError(f"{wanted.option} and units give two units for {wanted.key}")
    reading = Reading(path, [_ENERGY, _AREA], {**options, "units": units}, block)
    find_curve(reading, "energy", "cross_section")
    _require_both_units(reading)
    if reading.table.projectile not in ("", partner):
        note(f"{reading.path} is for electron impact, but the partner given is {partner}")

    collision, areas = reading.complete("energy"), reading.values(_AREA_FIELD)
    reading.within(Field("energy"), collision, collision.linear())
    energies = _centre_of_mass_energy(reading, collision, partner, frame)
    energies = reading.within(_ENERGY_FIELD, collision, energies)
    rows = distinct_rows(reading, {"energy": energies}, areas, curve=True)
    return CrossSectionTable(energies[rows], areas[rows], reading.finish()["source"])


def _require_both_units(reading: Reading) -> None:
    """Ask for the two units in one message, not in one run each."""
    for key, column in reading.found.items():
        in_cells = column.is_text and re.search(r"\d\s*[^\W\d_eEdD]|\d\s+\w", column.cells[0])
        if key in reading.units or reading.heading(key).unit or in_cells:
            return
    raise InputError(
        f"{reading.path} states no units. To supply them, give energy_unit and area_unit in the "
        "config, or --energy-unit and --area-unit (such as eV and cm2)"
    )


def _frame_named(name: str, what: str) -> str:
    simple = simplified(name).replace("center", "centre")
    if not (named := [frame for frame in FRAMES if simplified(frame) == simple]):
        raise InputError(f"{what} must be one of {', '.join(FRAMES)}, not {name!r}")
    return named[0]


def _centre_of_mass_energy(
    reading: Reading, collision: Measured, partner: str, given: str | None
) -> Floats:
    mass = reduced_mass(partner)
    if collision.unit.is_equivalent("km/s"):
        if given:
            raise InputError(f"{reading.path} has relative speeds, to which no frame applies")
        with np.errstate(over="ignore"):
            return collision_energy(partner, collision.to("cm/s"))
    if _ENERGY.name_in(collision.column.label) in map(simplified, _SPEED_NAMES):
        raise InputError(f"{reading.at(collision.column)} is a speed, but has a unit of energy")
    if collision.unit.is_equivalent("eV/u"):
        # The energy per nucleon is the same whichever of the two particles is the beam.
        if given == "centre_of_mass":
            raise InputError(f"{reading.path} has energies per nucleon, but the frame is {given}")
        return collision.to("eV/u") * (mass / ATOMIC_MASS)
    frame = _frame(reading, partner, given)
    collision.remark += f", frame {frame}"
    beam_masses = (mass, partner_mass(partner), HYDROGEN_MASS, ATOMIC_MASS)  # in each of FRAMES
    return collision.to("eV") * (mass / beam_masses[FRAMES.index(frame)])


def _frame(reading: Reading, partner: str, given: str | None) -> str:
    """The frame that the file states or that the user gives. The two must agree."""
    stated = reading.table.frame
    heading = reading.heading("energy").name.lower()
    for frame, pattern in _FRAME_IN_HEADING.items():
        if not stated and re.search(rf"(?:^e|(?<![a-z]))(?:{pattern})(?![a-z])", heading):
            stated = frame
    if not stated:
        return given or "centre_of_mass"
    possible: tuple[str, ...] = FRAMES
    if stated == "either_laboratory":
        possible = ("laboratory", "laboratory_2s_beam")
        # Between equal masses it hardly matters which is the beam. Electrons always are.
        given = given or ("laboratory" if partner in ("H", "p", "e") else None)
    elif stated != "unstated":
        possible = (_frame_named(stated, f"the frame in {reading.path}"),)
        given = given or possible[0]
    if given is None:
        fix = f"To choose among {', '.join(possible)}, {how_to_give('frame')}"
        raise InputError(f"{reading.path} leaves the frame of its energies open. {fix}")
    if given not in possible:
        raise InputError(f"{reading.path} is in the frame {' or '.join(possible)}, not in {given}")
    return given

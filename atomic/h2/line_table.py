"""From levels, lines and fitted departures to one table, and from that table to ``H2Lines``.

In the paper's form a photon is lost to the lines with probability Σ weight × f(v, J) × n(H₂)/n(HI)
per scattering (Eq. 110; Neufeld 1990, ApJ 350, 216).
"""

import warnings
from functools import cache
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.constants import KM_PER_S, LIGHT_SPEED, LYA_OSCILLATOR_STRENGTH, LYA_WAVELENGTH
from atomic.errors import InputError, ValidityWarning
from atomic.h2 import DEPARTURES, LINES
from atomic.h2.departure import COEFFICIENTS
from atomic.h2.levels import Level, levels_of, populations
from atomic.h2.lines import H2Lines, stands_out
from atomic.plumbing.quantities import Field, Floats

# Lines this close to Lyα count towards the destruction probability p_d at line centre. The paper
# includes the P(5) line, which is 99 km/s away.
NEAR = 150.0  # km/s
# Few photons diffuse this far from line centre, even at N_HI = 1e26 cm⁻².
FARTHEST = 10000.0  # km/s
# A line is kept if it passes `stands_out`, in LTE, at any of these temperatures (K).
_JUDGED_AT = np.geomspace(300, 5000, 12)
# The upper level's decay rate, for line lists that give none. Ours range from 1.3e9 to 1.9e9.
USUAL_DECAY_RATE = 1.7e9  # 1/s
# With these coefficients the departure is 1 at any density.
_IN_LTE = dict.fromkeys(COEFFICIENTS, 1.0) | dict.fromkeys(("thin", "middle", "dense"), 1e20)


def builtin_lines() -> Table:
    """Return each line's lower level (v, J), wavelength (Å), strength and decay."""
    return Table.read(LINES, format="ascii.ecsv")


def builtin_departures() -> Table:
    """Return the shipped result of the target ``h2_populations``."""
    return Table.read(DEPARTURES, format="ascii.ecsv")


def line_destruction(
    levels: Table,
    lines: Table,
    temperature: Floats,
    ortho_to_para: float | None = None,
    departures: Table | None = None,
) -> Table:
    """Return the p_d per n(H₂)/n(HI) and each absorbing level's share, both in LTE.

    With ``departures``, the table's meta also lists the lines that can matter, and the coefficients
    of their levels' departures from LTE. Without it, the cloud model will treat the lines as the
    paper does: in LTE, and at the centre of Lyα.
    """
    if np.min(levels["energy"]) != 0 or (0, 0) not in levels_of(levels):
        raise InputError(
            "the H2 levels must include the ground level, v = 0 and J = 0, at energy 0"
        )
    kept = _lines_that_matter(_described(lines), levels, ortho_to_para)
    shares = populations(levels, temperature, ortho_to_para)[:, _level_numbers(kept, levels)]
    table = Table(
        {"temperature": temperature, "line_destruction": shares @ np.array(kept["central_weight"])},
        units={"temperature": "K"},
    )
    for level, share in zip(levels_of(kept), shares.T, strict=True):
        table[_population_column(level)] = share
    if departures is not None:
        table.meta["lines"] = {name: kept[name].tolist() for name in kept.colnames}
        table.meta["departures"] = _chosen_departures(levels_of(kept), levels, departures)
    return table


def lines_in(table: Table) -> H2Lines | None:
    """Return the lines of a table from ``line_destruction``, or None if it lists none."""
    if "lines" not in table.meta:
        return None
    lines, fits = table.meta["lines"], table.meta["departures"]
    levels = list(zip(lines["v"], lines["J"], strict=True))
    log_T, log_nodes = np.log(np.asarray(table["temperature"])), np.log(fits["temperature"])

    def coefficients(level: Level) -> Floats:
        at_nodes = fits[_label(level)]
        logs = [np.log(_checked(name, at_nodes[name], True)) for name in COEFFICIENTS]
        return np.exp([np.interp(log_T, log_nodes, values) for values in logs])

    def by_line(name: str, values: Any = None) -> Floats:
        values = lines[name] if values is None else values
        return _checked(name, values, name in ("wavelength", "decay_rate")).reshape(len(levels))

    wavelength = by_line("wavelength", lines.get("wavelength", [LYA_WAVELENGTH] * len(levels)))
    shares = [_checked(name, table[name]) for name in map(_population_column, levels)]
    return H2Lines(
        velocity=_velocity(wavelength),
        decay_rate=by_line("decay_rate"),
        weight=by_line("weight"),
        central_weight=by_line("central_weight"),
        share=np.reshape(shares, (-1, len(table))),
        departure=np.reshape(list(map(coefficients, levels)), (-1, len(COEFFICIENTS), len(table))),
        hottest=float(fits["temperature"][-1]),
        has_wavelengths="wavelength" in lines,
    )


def _checked(name: str, values: Any, positive: bool = False) -> Floats:
    return Field(name, exclusive_minimum=positive).floats(np.asarray(values))


def _label(level: Level) -> str:
    return "v{}_J{}".format(*level)


def _population_column(level: Level) -> str:
    return f"population_{_label(level)}"


def _velocity(wavelength: Any) -> Floats:
    """Return c Δν/ν from Lyα in km/s, positive to the red. The transfer works in frequency."""
    return LIGHT_SPEED / KM_PER_S * (1 - LYA_WAVELENGTH / np.asarray(wavelength))


def _described(lines: Table) -> Table:
    """Return the lines with both of their weights and a decay rate, whatever the list gave."""

    def column(name: str, otherwise: Any) -> Floats:
        values = lines[name] if name in lines.colnames else otherwise
        return np.broadcast_to(np.asarray(values, float), len(lines))

    if "oscillator_strength" in lines.colnames:
        relative = np.asarray(lines["oscillator_strength"]) / LYA_OSCILLATOR_STRENGTH
    else:
        relative = np.asarray(lines["weight"], float)
    described = Table({name: np.asarray(lines[name]) for name in ("v", "J")})
    if "wavelength" in lines.colnames:
        described["wavelength"] = np.asarray(lines["wavelength"], float)
    is_near = np.abs(_velocity(column("wavelength", LYA_WAVELENGTH))) <= NEAR
    described["decay_rate"] = _checked("decay_rate", column("decay_rate", USUAL_DECAY_RATE), True)
    described["weight"] = relative * (1 - column("reemitted", 0))
    described["central_weight"] = is_near * column("weight", relative)
    return described


def _lines_that_matter(lines: Table, levels: Table, ortho_to_para: float | None) -> Table:
    """Return the lines that can change M_F, from the nearest to Lyα outward."""
    if "wavelength" not in lines.colnames:
        return lines
    distance = np.abs(_velocity(lines["wavelength"]))
    lines = lines[np.argsort(distance, kind="stable")[: np.count_nonzero(distance <= FARTHEST)]]
    # A complete line list may start from more levels than the list of energies has. Those levels
    # lie too high to be populated in our gas, so their lines are dropped with a warning.
    known = set(levels_of(levels))
    is_known = np.array([level in known for level in levels_of(lines)], bool)
    if not is_known.any():
        _level_numbers(lines, levels)
    if not is_known.all():
        v, J = levels_of(lines[~is_known])[0]
        warnings.warn(
            f"{np.count_nonzero(~is_known)} H2 lines are left out, since the levels lack their "
            f"lower level; the nearest to Lyα starts from v = {v}, J = {J}",
            ValidityWarning,
            stacklevel=3,
        )
    lines = lines[is_known]
    if not len(lines):
        warnings.warn(f"no H2 line is within {FARTHEST:g} km/s of Lyα", ValidityWarning, 3)
    shares = populations(levels, _JUDGED_AT, ortho_to_para)[:, _level_numbers(lines, levels)]
    return lines[stands_out((shares * np.asarray(lines["weight"])).T).any(axis=1)]


def _level_numbers(lines: Table, levels: Table) -> list[int]:
    number = {level: index for index, level in enumerate(levels_of(levels))}
    for v, J in levels_of(lines):
        if (v, J) not in number:
            raise InputError(f"an H2 line starts from v = {v}, J = {J}, which the levels lack")
    return [number[level] for level in levels_of(lines)]


def _chosen_departures(wanted: list[Level], levels: Table, departures: Table) -> dict[str, Any]:
    """Return the temperatures, and the coefficients of each wanted level at them.

    A level without a fit borrows the coefficients of the fitted level nearest in energy. If it lies
    below all the fitted levels, it stays in LTE.
    """
    nodes = np.unique(np.asarray(departures["temperature"]))
    energy = dict(zip(levels_of(levels), levels["energy"], strict=True))
    fitted = sorted(energy.keys() & set(levels_of(departures)))
    chosen: dict[str, Any] = {"temperature": nodes.tolist()}
    borrowing, thermal = [], []

    # Levels that borrow the same coefficients get the same object, which YAML then writes once.
    @cache
    def coefficients(v: int, J: int) -> dict[str, list[float]]:
        rows = departures[(departures["v"] == v) & (departures["J"] == J)]
        if not np.array_equal(rows["temperature"], nodes):
            raise InputError(f"the H2 populations of v = {v}, J = {J} need each temperature once")
        return {name: rows[name].tolist() for name in COEFFICIENTS}

    for level in dict.fromkeys(wanted):
        if level not in fitted and all(energy[level] < energy[other] for other in fitted):
            thermal.append(level)
            chosen[_label(level)] = {name: [_IN_LTE[name]] * len(nodes) for name in COEFFICIENTS}
            continue
        if level not in fitted:
            borrowing.append(level)
        v, J = min(fitted, key=lambda other: (abs(energy[other] - energy[level]), other != level))
        chosen[_label(level)] = coefficients(v, J)
    for lacking, instead in (
        (borrowing, "they depart from LTE as the nearest level in energy does"),
        (thermal, "they stay in LTE"),
    ):
        if lacking:
            listed = ", ".join(map(str, lacking[:5])) + (", …" if len(lacking) > 5 else "")
            message = f"the H2 populations lack the absorbing levels (v, J) = {listed}: {instead}"
            warnings.warn(message, ValidityWarning, stacklevel=3)
    return chosen

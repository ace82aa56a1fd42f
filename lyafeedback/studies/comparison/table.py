"""A scenario beside the baseline."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import MaskedColumn, Table, vstack

from atomic.partners import PARTNERS
from lyafeedback.studies.grids import stacked

# The columns that say where a row is, and their units.
_PLACES = {
    "temperature": "K",
    "metallicity": "",
    "column_HI": "cm-2",
    "density": "cm-3",
    "molecular_fraction": "",
    "name": "",
    "radius": "pc",
}
_COMPARED = {
    "rates": PARTNERS,
    "h2_lines": ("line_destruction",),
    "dust": ("cross_section",),
    "raman": ("cross_section",),
    "overview": ("destruction_probability", "force_multiplier", "pressure_ratio"),
    "pop3": ("destruction_probability", "force_multiplier"),
    "birth_cloud": ("force_multiplier", "sigma_star_min"),
    "dispersal": ("sigma_star_min",),
    "clusters": ("sigma_star_over_limit", "max_force_multiplier", "sigma_star_min"),
}
# The quantities that the summary speaks of.
_WORDS = {
    "destruction_probability": "p_d",
    "force_multiplier": "M_F",
    "sigma_star_min": "the limit on Σ*",
    "max_force_multiplier": "the largest allowed M_F",
    **{partner: f"the {partner} rate" for partner in PARTNERS},
    "line_destruction": "p_d per H2",
    "cross_section": "the cross-section",
}
_NEGLIGIBLE_H2 = 1e-30
_MOST_LISTED = 10


def tabulate(settings: Mapping[str, Any], **tables: Table) -> Table:
    """Compare the tables named baseline_… with those named scenario_…."""
    runs: dict[str, dict[str, Table]] = {"baseline": {}, "scenario": {}}
    for key, table in tables.items():
        run, name = key.split("_", 1)
        runs[run][name] = table
    table = comparison_table(**runs)
    table.meta["assumes"] = "The clouds of each run are described under its own figures."
    return table


def comparison_table(baseline: Mapping[str, Table], scenario: Mapping[str, Table]) -> Table:
    """Return every compared quantity in both runs, with the ratio, and a summary in the meta."""
    old, new, cluster_notes = _matched_clusters(baseline["clusters"], scenario["clusters"])
    pairs = {name: (baseline[name], scenario[name]) for name in baseline}
    # The configured cloud can be compared even if no cluster is in both runs.
    pairs["birth_cloud"] = (
        Table([baseline["clusters"].meta["birth_cloud"]]),
        Table([scenario["clusters"].meta["birth_cloud"]]),
    )
    pairs["dispersal"] = _matched_limits(*pairs.pop("metallicity"))
    pairs["clusters"] = old, new
    parts = [
        _compared(name, quantity, *pairs[name])
        for name, quantities in _COMPARED.items()
        for quantity in quantities
    ]
    changes = [line for part in parts if (line := _largest_change(part))]
    table = vstack(parts)
    places = [name for name in _PLACES if name in table.colnames]
    places.remove("radius")  # it comes last, so that the older columns keep their places
    table = table["table", "quantity", *places, "baseline", "scenario", "ratio", "radius"]
    table.meta["summary"] = [
        *(changes or ["The atomic data, p_d, M_F and the limits do not change."]),
        *cluster_notes,
    ]
    return table


def _compared(name: str, quantity: str, old: Table, new: Table) -> Table:
    before, after = (np.ma.filled(t[quantity].astype(float), np.nan) for t in (old, new))
    keep = ~np.isnan(before + after)
    if name == "h2_lines":
        keep &= np.maximum(before, after) > _NEGLIGIBLE_H2
    # A cluster is known by its name alone, since its radius and metallicity may be missing.
    named = ["name"] if name == "clusters" else [p for p in _PLACES if p in old.colnames]
    places = {place: old[place][keep] for place in named}
    columns = {"table": name, "quantity": quantity, **places}
    columns |= {"baseline": before[keep], "scenario": after[keep]}
    part = stacked([columns], {place: _PLACES[place] for place in places if _PLACES[place]})
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(before == after, 1.0, np.asarray(after) / np.asarray(before))
    part["ratio"] = MaskedColumn(ratio[keep])
    return part


def _largest_change(part: Table) -> str | None:
    if not len(part) or part["quantity"][0] not in _WORDS or np.all(part["ratio"] == 1):
        return None
    with np.errstate(divide="ignore"):
        row = part[np.argmax(np.abs(np.log(np.asarray(part["ratio"]))))]
    quantity = _WORDS[row["quantity"]]
    values = _change(row["ratio"])
    uniform = np.allclose(part["ratio"], row["ratio"], rtol=1e-9, atol=0)
    if not uniform or np.ptp(part["baseline"]) == 0:
        values += f" ({row['baseline']:.5g} to {row['scenario']:.5g})"
    if uniform:
        return f"{row['table']}: {quantity} changes by {values}{' throughout' * (len(part) > 1)}."
    place = ", ".join(_place(name, row[name]) for name in _PLACES if name in part.colnames)
    return f"{row['table']}: {quantity} changes most, by {values}, at {place}."


def _change(ratio: float) -> str:
    return f"{100 * (ratio - 1):+.3g}%" if 0.5 < ratio < 1.5 else f"a factor {ratio:.3g}"


def _place(name: str, value: Any) -> str:
    return f"cluster {value}" if name == "name" else f"{name} {value:.4g} {_PLACES[name]}".strip()


def _matched_limits(old: Table, new: Table) -> tuple[Table, Table]:
    """Return each run's limit on Σ* from the model of dispersal, at the metallicities of both."""
    curves = [table[table["kind"] == "limit"].filled() for table in (old, new)]
    shared = np.intersect1d(*(curve["metallicity"] for curve in curves))
    old, new = (
        Table(
            curve["metallicity", "radius", "sigma_star"][np.isin(curve["metallicity"], shared)],
            names=("metallicity", "radius", "sigma_star_min"),
        )
        for curve in curves
    )
    return old, new


def _matched_clusters(old: Table, new: Table) -> tuple[Table, Table, list[str]]:
    """Return the clusters that both runs have, in step, and what became of their verdicts."""
    rows_old, rows_new = _keyed_rows(old), _keyed_rows(new)
    shared = [key for key in rows_old if key in rows_new]
    notes = []
    if not len(old) == len(new) == len(shared):
        notes.append(
            f"clusters: {len(shared)} are in both runs, {len(old) - len(shared)} only in the "
            f"baseline and {len(new) - len(shared)} only in the scenario."
        )
    old = old[np.array([rows_old[key] for key in shared], int)]
    new = new[np.array([rows_new[key] for key in shared], int)]
    changed = np.flatnonzero(old["verdict"] != new["verdict"])
    listed = ", ".join(
        f"{old['name'][row]} ({old['verdict'][row]} to {new['verdict'][row]})"
        for row in changed[:_MOST_LISTED]
    )
    more = ", …" * (changed.size > _MOST_LISTED)
    count = "verdicts change" if changed.size > 1 else "verdict changes"
    verdicts = f"{changed.size} {count}: {listed}{more}" if listed else f"no {count}"
    return old, new, [*notes, f"clusters: {verdicts}."]


def _keyed_rows(table: Table) -> dict[tuple[str, str, int], int]:
    """Map (catalogue, name, how many of that name came before) to the row."""
    rows: dict[tuple[str, str, int], int] = {}
    seen: dict[tuple[str, str], int] = {}
    for row, key in enumerate(
        zip(table["catalogue"].tolist(), table["name"].tolist(), strict=True)
    ):
        seen[key] = seen.get(key, -1) + 1
        rows[(*key, seen[key])] = row
    return rows

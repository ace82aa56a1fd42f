"""The H₂ levels' departures from LTE, from the A-values and rates that the config names."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.h2.equilibrium import Molecule
from atomic.h2.fitting import fitted_departures
from atomic.h2.levels import builtin_levels
from lyafeedback.config.locations import read_entry
from lyafeedback.reading.atomic_tables import read_h2_levels
from lyafeedback.reading.h2_rates import read_h2_collisions, read_h2_decays


def molecule_from(entries: Mapping[str, Any]) -> Molecule:
    """Return the molecule that the config key ``h2_populations`` describes."""
    return Molecule(
        read_entry(read_h2_levels, entries["levels"]) if entries["levels"] else builtin_levels(),
        read_entry(read_h2_decays, entries["decays"]),
        read_entry(read_h2_collisions, entries["H"]),
        read_entry(read_h2_collisions, entries["He"]) if entries["He"] else None,
    )


def populations_table(entries: Mapping[str, Any]) -> Table:
    """Return the coefficients of each level's departure, by temperature."""
    molecule = molecule_from(entries)
    table = fitted_departures(molecule)
    parts = {"A-values": molecule.decays, "H": molecule.hydrogen, "He": molecule.helium}
    cited = "; ".join(f"{k}: {t.meta['source']}" for k, t in parts.items() if t is not None)
    table.meta["source"] = f"Statistical equilibrium of H2, computed by lyafeedback. {cited}"
    table.meta["sources"] = [molecule.energies.meta["source"]]
    return table

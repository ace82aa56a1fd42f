"""The Raman cross-section that the config names."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.constants import LYA_WAVELENGTH
from atomic.plumbing.quantities import Field
from atomic.raman import builtin_raman
from lyafeedback.config.objects import quantity
from lyafeedback.reading.atomic_tables import read_raman
from lyafeedback.swaps.spectral import entry_at_lyman_alpha


def raman_table(entry: Mapping[str, Any] | None) -> Table:
    """Return one row: the cross-section per molecule at Lyα."""
    if entry is None:
        return builtin_raman()
    if "cross_section" in entry:
        given = quantity("raman.cross_section", entry["cross_section"])
        area = float(Field("raman.cross_section", "cm2").floats(given))
        source = entry.get("source", "A given Raman cross-section")
    else:
        area, source = entry_at_lyman_alpha(read_raman, entry, "cross_section")
    return Table(
        rows=[(LYA_WAVELENGTH, area)],
        names=["wavelength", "cross_section"],
        units=["Angstrom", "cm2"],
        meta={"source": source},
    )

"""The dust opacity that the config names."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from atomic.constants import LYA_WAVELENGTH
from atomic.dust import builtin_opacity, cross_section_per_hydrogen, opacity_curve
from atomic.plumbing.quantities import Field
from lyafeedback.config.objects import quantity
from lyafeedback.reading.atomic_tables import read_dust_opacity
from lyafeedback.swaps.spectral import entry_at_lyman_alpha


def dust_table(settings: Mapping[str, Any]) -> Table:
    """Return one row: the absorption at Lyα per gram of dust, and per H at the solar ratio."""
    entry = settings["dust"]
    if "model" in entry:
        kappa = builtin_opacity(entry["model"], settings["atomic_data"])
        source = opacity_curve(entry["model"]).meta["source"]
        if settings["atomic_data"] == "nebrin2025":
            source += ", as printed by Nebrin et al. 2025"
    elif "kappa_abs" in entry:
        kappa = float(Field("kappa_abs", "cm2/g").floats(quantity("kappa_abs", entry["kappa_abs"])))
        source = entry.get("source", "A given dust opacity")
    else:
        kappa, source = entry_at_lyman_alpha(read_dust_opacity, entry, "kappa_abs")
    return Table(
        rows=[(LYA_WAVELENGTH, kappa, cross_section_per_hydrogen(kappa))],
        names=["wavelength", "kappa_abs", "cross_section"],
        units=["Angstrom", "cm2/g", "cm2"],
        descriptions={"cross_section": "per H nucleus, at the solar dust-to-gas ratio"},
        meta={"source": source},
    )

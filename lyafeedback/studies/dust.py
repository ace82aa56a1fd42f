"""The dust opacity that the config names, and the built-in models beside it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.constants import LYA_WAVELENGTH
from atomic.dust import builtin_opacity, cross_section_per_hydrogen, model_names, opacity_curve
from atomic.plumbing.quantities import Field
from lyafeedback.config.objects import quantity
from lyafeedback.reading.atomic_tables import read_dust_opacity
from lyafeedback.studies.grids import stacked
from lyafeedback.studies.spectral import entry_at_lyman_alpha

_DRAWN_WAVELENGTHS = (900.0, 3000.0)  # Å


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


def dust_models_table(used: Table) -> Table:
    """Return each model's curve, the paper's value for it at Lyα, and the value in use."""
    low, high = _DRAWN_WAVELENGTHS
    parts, sources = [], []
    for model in model_names():
        curve = opacity_curve(model)
        sources.append(curve.meta["source"])
        curve = curve[(curve["wavelength"] >= low) & (curve["wavelength"] <= high)]
        printed = builtin_opacity(model, "nebrin2025")
        parts.append(_part(model, "curve", curve["wavelength"], curve["kappa_abs"]))
        parts.append(_part(model, "nebrin2025", LYA_WAVELENGTH, printed))
    parts.append(_part("in use", "in use", LYA_WAVELENGTH, used["kappa_abs"]))
    table = stacked(parts, {"wavelength": "Angstrom", "kappa_abs": "cm2/g"})
    table.meta["sources"] = sources
    return table


def _part(model: str, kind: str, wavelength: Any, kappa: Any) -> dict[str, Any]:
    return {"model": model, "kind": kind, "wavelength": wavelength, "kappa_abs": np.asarray(kappa)}

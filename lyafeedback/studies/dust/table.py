"""The built-in dust models, beside the opacity in use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.constants import LYA_WAVELENGTH
from atomic.dust import builtin_opacity, model_names, opacity_curve
from lyafeedback.studies.grids import stacked

_DRAWN_WAVELENGTHS = (900.0, 3000.0)  # Å


def tabulate(settings: Mapping[str, Any], used: Table) -> Table:
    """Return each model's curve, our value and the paper's for it at Lyα, and the value in use."""
    low, high = _DRAWN_WAVELENGTHS
    parts, sources = [], []
    for model in model_names():
        curve = opacity_curve(model)
        sources.append(curve.meta["source"])
        curve = curve[(curve["wavelength"] >= low) & (curve["wavelength"] <= high)]
        printed = builtin_opacity(model, "nebrin2025")
        parts.append(_part(model, "curve", curve["wavelength"], curve["kappa_abs"]))
        parts.append(_part(model, "default", LYA_WAVELENGTH, builtin_opacity(model, "default")))
        parts.append(_part(model, "nebrin2025", LYA_WAVELENGTH, printed))
    parts.append(_part("in use", "in use", LYA_WAVELENGTH, used["kappa_abs"]))
    table = stacked(parts, {"wavelength": "Angstrom", "kappa_abs": "cm2/g"})
    table.meta["sources"] = sources
    table.meta["assumes"] = "Only absorption counts: scattering by dust is left out."
    return table


def _part(model: str, kind: str, wavelength: Any, kappa: Any) -> dict[str, Any]:
    return {"model": model, "kind": kind, "wavelength": wavelength, "kappa_abs": np.asarray(kappa)}

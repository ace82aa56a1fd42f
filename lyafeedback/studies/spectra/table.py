"""The paper's four emergent spectra."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table

from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.line import line_centre_cross_section
from cloudmodel.series import spectrum
from lyafeedback.studies.assumptions import DIFFUSION_THEORY
from lyafeedback.studies.grids import stacked

_TAU = 1e8
# Temperature (K), τ_abs and velocity (km/s). All have recoil, no destruction and a uniform source.
_CASES = {
    "static": (1e4, 0.0, 0.0),
    "cold": (30.0, 0.0, 0.0),
    "dusty": (1e4, 0.5, 0.0),
    "collapsing": (1e4, 0.0, -15.0),
}


def tabulate(settings: Mapping[str, Any]) -> Table:
    """Return the escaping photons per emitted photon and unit x, for each of the four clouds."""
    parts = []
    for case, (temperature, depth, velocity) in _CASES.items():
        column = _TAU / line_centre_cross_section(temperature)
        cloud = Cloud(column_HI=column, temperature=temperature, velocity=velocity, source_size=1)
        emergent = spectrum(cloud, destruction_probability=0, absorption_depth=depth)
        parts.append({"case": case, **vars(emergent)})
    table = stacked(parts, {"velocity": "km/s"})
    names = ("temperature", "absorption_depth", "velocity")
    table.meta["cases"] = {c: dict(zip(names, v, strict=True)) for c, v in _CASES.items()}
    table.meta["tau"] = _TAU
    table.meta["assumes"] = f"{DIFFUSION_THEORY} No destruction; in the frame of the edge."
    return table

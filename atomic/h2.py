"""H₂ level populations in LTE, and the destruction of Lyα by the H₂ lines beside it.

The level (v, J) holds a share f ∝ g exp(−E/kT) of the molecules, with g = 2J + 1 for para-H₂
(even J) and 3(2J + 1) for ortho-H₂. A photon is lost to the lines with probability
Σ weight × f(v, J) × n(H₂)/n(HI) per scattering (Neufeld 1990, ApJ 350, 216).
"""

from typing import Any

import numpy as np
from astropy.table import Table
from scipy.special import softmax

from atomic.constants import KELVIN_PER_WAVENUMBER
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from atomic.plumbing.resources import resource

TERM_CONSTANTS = resource("data/h2/term_constants.ecsv")
LINES = resource("data/h2/lines.ecsv")


def builtin_levels() -> Table:
    """Return v, J and the energy above the ground level (cm⁻¹), from the term formula."""
    constants = Table.read(TERM_CONSTANTS)
    limits = constants.meta
    v, J = np.indices((limits["highest_v"] + 1, limits["highest_J"] + 1)).reshape(2, -1)
    term: Any = sum(
        row["coefficient"] * (v + 0.5) ** row["x_power"] * (J * (J + 1.0)) ** row["K_power"]
        for row in constants
    )
    energy = term - term[0]
    levels = Table({"v": v, "J": J, "energy": energy}, units={"energy": "cm-1"})
    levels.meta["source"] = limits["source"]
    return levels[energy < limits["dissociation_energy"]]


def builtin_lines() -> Table:
    """Return each line's lower level (v, J) and its weight."""
    return Table.read(LINES)


def populations(levels: Table, temperature: Floats, ortho_to_para: float | None = None) -> Floats:
    """Return each level's share of the molecules: a row per temperature, a column per level.

    Ortho- and para-H₂ are in equilibrium, unless their ratio is given.
    """
    J = np.asarray(levels["J"])
    ortho = J % 2 == 1
    excitation = KELVIN_PER_WAVENUMBER * np.asarray(levels["energy"]) / temperature[:, None]
    log_weight = np.log((2 * J + 1) * np.where(ortho, 3, 1)) - excitation
    if ortho_to_para is None:
        return softmax(log_weight, axis=1)
    Field("ortho_to_para").floats(ortho_to_para)
    if ortho.all() or not ortho.any():
        raise InputError("ortho_to_para needs H2 levels of both odd and even J")
    shares = np.empty_like(log_weight)
    shares[:, ortho] = ortho_to_para * softmax(log_weight[:, ortho], axis=1)
    shares[:, ~ortho] = softmax(log_weight[:, ~ortho], axis=1)
    return shares / (1 + ortho_to_para)


def line_destruction(
    levels: Table, lines: Table, temperature: Floats, ortho_to_para: float | None = None
) -> Table:
    """Return the destruction probability per n(H₂)/n(HI), and each absorbing level's share."""
    if np.min(levels["energy"]) != 0 or (0, 0) not in zip(levels["v"], levels["J"], strict=True):
        raise InputError(
            "the H2 levels must include the ground level, v = 0 and J = 0, at energy 0"
        )
    shares = populations(levels, temperature, ortho_to_para)
    table = Table({"temperature": temperature, "line_destruction": np.zeros_like(temperature)})
    table["temperature"].unit = "K"
    for v, J, weight in lines["v", "J", "weight"]:
        match = np.flatnonzero((levels["v"] == v) & (levels["J"] == J))
        if not match.size:
            raise InputError(f"an H2 line starts from v = {v}, J = {J}, which the levels lack")
        table[f"population_v{v}_J{J}"] = shares[:, match[0]]
        table["line_destruction"] += weight * shares[:, match[0]]
    return table

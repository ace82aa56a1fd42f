"""The levels of H₂ and their populations in LTE.

The level (v, J) holds a share f ∝ g exp(−E/kT) of the molecules, with g = 2J + 1 for para-H₂
(even J) and 3(2J + 1) for ortho-H₂.
"""

from typing import Any

import numpy as np
from astropy.table import Table

from atomic.constants import KELVIN_PER_WAVENUMBER
from atomic.errors import InputError
from atomic.h2 import TERM_CONSTANTS
from atomic.plumbing.quantities import Field, Floats

Level = tuple[int, int]  # v and J


def builtin_levels() -> Table:
    """Return v, J and the energy above the ground level (cm⁻¹), from the term formula."""
    constants = Table.read(TERM_CONSTANTS, format="ascii.ecsv")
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


def levels_of(table: Table, suffix: str = "") -> list[Level]:
    """Return each row's level, from the columns v and J with this suffix."""
    return list(zip(table[f"v{suffix}"].tolist(), table[f"J{suffix}"].tolist(), strict=True))


def log_boltzmann(levels: Table, temperature: Floats) -> Floats:
    """Return ln(g exp(−E/kT)): a row per temperature, a column per level."""
    J = np.asarray(levels["J"])
    excitation = KELVIN_PER_WAVENUMBER * np.asarray(levels["energy"]) / temperature[:, None]
    return np.log((2 * J + 1) * np.where(J % 2 == 1, 3, 1)) - excitation


def normalised(log_weight: Floats) -> Floats:
    """Return shares that sum to 1 along the last axis, from their logarithms on any scale."""
    weight = np.exp(log_weight - log_weight.max(axis=-1, keepdims=True))
    return weight / weight.sum(axis=-1, keepdims=True)


def populations(levels: Table, temperature: Floats, ortho_to_para: float | None = None) -> Floats:
    """Return each level's share of the molecules: a row per temperature, a column per level.

    Ortho- and para-H₂ are in equilibrium, unless their ratio is given.
    """
    ortho = np.asarray(levels["J"]) % 2 == 1
    log_weight = log_boltzmann(levels, temperature)
    if ortho_to_para is None:
        return normalised(log_weight)
    Field("ortho_to_para").floats(ortho_to_para)
    if ortho.all() or not ortho.any():
        raise InputError("ortho_to_para needs H2 levels of both odd and even J")
    shares = np.empty_like(log_weight)
    shares[:, ortho] = ortho_to_para * normalised(log_weight[:, ortho])
    shares[:, ~ortho] = normalised(log_weight[:, ~ortho])
    return shares / (1 + ortho_to_para)

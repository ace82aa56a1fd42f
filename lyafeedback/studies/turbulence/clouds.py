"""The turbulent clouds of the ensemble."""

import math

import numpy as np
from astropy.table import Table
from numpy.typing import NDArray

from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.cavity import HII_LINE_WIDTH
from lyafeedback.studies.gas import HELIUM_PER_HYDROGEN

# The clouds take these in turn.
KINDS = ("point", "shell", "HII region", "point", "HII region", "shell", "point", "uniform")
VARIED = (
    *("column_HI", "temperature", "density_HI", "density_HeI", "dust_to_gas", "source_size"),
    *("velocity", "mach", "driving", "cavity", "source_width", "cavity_column"),
)
_SEED = 1  # another one gives a wholly new ensemble


def drawn_cloud(index: int) -> Cloud:
    """Return the ensemble's cloud of this number. It does not depend on how many there are."""
    random, kind = np.random.default_rng([index, _SEED]), KINDS[index % len(KINDS)]

    def between(low: float, high: float, share: float = 1.0) -> float:
        """A log-uniform number of two digits for this share of the clouds, and 0 for the rest."""
        value = math.exp(random.uniform(math.log(low), math.log(high)))
        return float(f"{value:.2g}") * (random.uniform() < share)

    # The density only sets p_d. The highest values stand for any gas whose collisions limit M_F.
    column, density = between(1e19, 1e23), between(1e4, 1e11, share=0.5)
    has_cavity = kind in ("shell", "HII region")
    return Cloud(
        column_HI=column,
        temperature=between(30, 8000),
        density_HI=density,
        density_HeI=HELIUM_PER_HYDROGEN * density,
        dust_to_gas=between(1e-5, 1, share=0.85),
        source_size=float(kind == "uniform"),
        velocity=between(1, 50, share=0.6) * (1 if random.uniform() < 0.8 else -1) or 0.0,
        mach=between(1.5, 25),
        driving=between(0.33, 1),
        cavity=round(random.uniform(0.1, 0.9), 2) * has_cavity,
        source_width=HII_LINE_WIDTH * (random.uniform() < 0.7),
        cavity_column=between(1e19, min(1e22, 3 * column)) * (kind == "HII region"),
    )


def clouds_of(table: Table) -> Cloud:
    """Return the clouds of an ensemble's rows."""
    return Cloud(**{name: np.array(table[name]) for name in VARIED})


def is_held_out(table: Table) -> NDArray[np.bool_]:
    """Return which of a whole ensemble's rows are kept out of the calibration: the last third.

    Once those have guided a change to the model they no longer test it. Then raise the setting
    `first_batch` by a third of `batches`, which brings as many new ones.
    """
    return np.arange(len(table)) >= 2 * len(table) / 3

"""Read a continuum opacity off at the wavelength of Lyα."""

import numpy as np
from astropy.table import Table

from atomic.constants import LYA_WAVELENGTH
from atomic.errors import InputError

# A table of one row is accepted if its wavelength is this close to that of Lyα (Å).
_SAME_WAVELENGTH = 1.0


def at_lyman_alpha(table: Table, column: str) -> float:
    """Interpolate a column linearly in the table's ascending ``wavelength`` (Å)."""
    wavelength = np.asarray(table["wavelength"])
    margin = _SAME_WAVELENGTH if len(table) == 1 else 0.0
    if not wavelength[0] - margin <= LYA_WAVELENGTH <= wavelength[-1] + margin:
        raise InputError(
            f"the wavelengths run from {wavelength[0]:g} to {wavelength[-1]:g} Å, and must reach "
            f"Lyα at {LYA_WAVELENGTH} Å"
        )
    return float(np.interp(LYA_WAVELENGTH, wavelength, table[column]))

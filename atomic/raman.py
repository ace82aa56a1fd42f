"""Vibrational Raman scattering by H₂, which shifts a photon out of the line for good."""

from astropy.table import Table

from atomic.plumbing.resources import resource

RAMAN = resource("data/h2/raman.ecsv")


def builtin_raman() -> Table:
    """Return the wavelength (Å) and the cross-section per molecule (cm²): one row, at Lyα."""
    return Table.read(RAMAN)

"""Continuum optical depths, from the centre to the edge."""

from atomic.dataset import AtomicData
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud


def dust_depth(
    cross_section: float,
    dust_to_gas: Floats,
    column_HI: Floats,
    column_H2: Floats,
    column_HII: Floats,
) -> Floats:
    """Return the depth for absorption by dust (Eq. 112), which goes with all hydrogen nuclei."""
    return cross_section * dust_to_gas * (column_HI + 2 * column_H2 + column_HII)


def raman_depth(cross_section: float, column_H2: Floats) -> Floats:
    """Return the depth for vibrational Raman scattering by H₂ (Eq. 113)."""
    return cross_section * column_H2


def total_absorption(cloud: Cloud, data: AtomicData) -> Floats:
    """Return τ_abs (Eq. 114). Its H₂ is ``column_H2``, whatever the densities say."""
    columns = cloud.column_HI, cloud.column_H2, cloud.column_HII
    dust = dust_depth(data.dust_cross_section, cloud.dust_to_gas, *columns)
    return dust + raman_depth(data.raman_cross_section, cloud.column_H2)

"""Continuum optical depths, from the centre to the edge."""

from typing import Any

from atomic.dataset import AtomicData
from cloudmodel.cloud import Cloud


def dust_depth(
    cross_section: float, dust_to_gas: Any, column_HI: Any, column_H2: Any, column_HII: Any
) -> Any:
    """Return the depth for absorption by dust, which goes with hydrogen in all its forms."""
    return cross_section * dust_to_gas * (column_HI + 2 * column_H2 + column_HII)


def raman_depth(cross_section: float, column_H2: Any) -> Any:
    """Return the depth for vibrational Raman scattering by H₂."""
    return cross_section * column_H2


def total_absorption(cloud: Cloud, data: AtomicData) -> Any:
    """Return τ_abs, of dust and Raman scattering together."""
    columns = cloud.column_HI, cloud.column_H2, cloud.column_HII
    dust = dust_depth(data.dust_cross_section, cloud.dust_to_gas, *columns)
    return dust + raman_depth(data.raman_cross_section, cloud.column_H2)

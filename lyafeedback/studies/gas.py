"""Clouds described by their hydrogen density and chemical state, and M_F over planes of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.multiplier import force_multiplier, limits
from cloudmodel.validity.methods import MESSAGES
from lyafeedback.config.objects import cloud_from, quantity

HELIUM_PER_HYDROGEN = 0.082  # by number, as in Nebrin et al. 2025


def gas_cloud(
    settings: Mapping[str, Any], density: Any, molecular: Any, ionised: Any = 0.0, **fields: Any
) -> Cloud:
    """Return a cloud with this n_H, n(H₂)/n_H and n(HII)/n_H, and columns in the same ratios."""
    atomic = 1 - 2 * molecular - ionised
    if np.any(atomic <= 0):
        raise InputError("the molecular and ionised fractions leave no atomic hydrogen")
    column = FIELDS["column_HI"].floats(quantity("column_HI", settings["column_HI"])) / atomic
    return cloud_from(
        settings,
        column_H2=column * molecular,
        column_HII=column * ionised,
        density_HI=density * atomic,
        density_HeI=density * HELIUM_PER_HYDROGEN,
        density_H2=density * molecular,
        density_HII=density * ionised,
        **fields,
    )


def plane_columns(cloud: Cloud, method: str, data: AtomicData) -> dict[str, Any]:
    """Return M_F and p_d, and whether each cloud is within the limits of the method."""
    past = [clouds for name, clouds in limits(cloud, method, data).items() if name in MESSAGES]
    return {
        "force_multiplier": force_multiplier(cloud, method, data),
        "destruction_probability": transfer_parameters(cloud, data).destruction_probability,
        "within_limits": ~np.any(past, axis=0),
    }

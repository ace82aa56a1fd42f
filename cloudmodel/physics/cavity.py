"""The HII region that a cloud's ``cavity_column`` stands for.

It fills the cavity with uniform ionised gas, which has the cloud's dust and follows its flow. That
gas is the source of the Lyα. Trapped photons cross it about M_F times, so its dust keeps M_F below
the inverse of its optical depth.
"""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud

HII_TEMPERATURE = 1e4  # K
HII_LINE_WIDTH = 9.1  # km/s: the σ of hydrogen at that temperature
# The radial column of the atoms that are left in the ionised gas, in cm⁻². It is always of the
# order of one optical depth to ionising light.
RESIDUAL_COLUMN_HI = 3e17


def emitted_line_width(cloud: Cloud) -> Floats:
    """Return the σ of the source's line in km/s. That of an HII region is at least thermal."""
    return np.maximum(cloud.source_width, np.where(cloud.cavity_column > 0, HII_LINE_WIDTH, 0.0))


def cavity_dust_depth(cross_section: float, cloud: Cloud) -> Floats:
    """Return the radial depth of the HII region for absorption by dust."""
    return cross_section * cloud.dust_to_gas * cloud.cavity_column

"""A fitting formula for the departure coefficient b: an H₂ level's population over that in LTE.

A level that is excited only from the ground level has b/(1 − b) = n/n_crit, where n_crit is its
critical density. In the real molecule the effective n_crit changes twice as the density rises,
because other levels become populated and the level can be excited from them too: first the
rotational levels of v = 0, and then the lower vibrational levels. The formula has these two steps.
Its coefficients are fitted to the full statistical equilibrium at each temperature.
"""

import numpy as np

from atomic.plumbing.quantities import Floats

# The arguments of `departure` after the densities, and their units.
COEFFICIENTS = {
    "thin": "cm3",  # 1/n_crit before the first step
    "middle": "cm3",  # 1/n_crit between the steps
    "dense": "cm3",  # 1/n_crit after the second step
    "rotation": "cm3",  # 1/n at the first step
    "vibration": "cm3",  # 1/n at the second step
    # The efficiency of a He atom as a collision partner, relative to that of an H atom:
    "helium_thin": "",  # in exciting the level before the second step
    "helium_rotation": "",  # in populating the rotational levels
    "helium_vibration": "",  # in populating the vibrational levels, and exciting it from them
}


def departure(
    hydrogen: Floats,
    helium: Floats,
    thin: Floats,
    middle: Floats,
    dense: Floats,
    rotation: Floats,
    vibration: Floats,
    helium_thin: Floats,
    helium_rotation: Floats,
    helium_vibration: Floats,
) -> Floats:
    """Return b at these densities of H and He atoms (cm⁻³). Floats serve as well as arrays.

    With one critical density throughout, b is ½ there:

    >>> print(departure(1e4, 0.0, 1e-4, 1e-4, 1e-4, 1.0, 1.0, 0.0, 0.0, 0.0).round(6))
    0.5
    """
    first = np.sqrt(rotation * (hydrogen + helium_rotation * helium))
    effective = hydrogen + helium_vibration * helium
    second = vibration * effective
    # b/(1 − b) = filling/emptying. Written like this, b takes only one division.
    direct = (hydrogen + helium_thin * helium) * (thin + middle * first)
    filling = direct + dense * effective * second * (1 + first)
    emptying = (1 + first) * (1 + second)
    return filling / (filling + emptying)

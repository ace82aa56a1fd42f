"""A closed form for b, an H₂ level's population over its value in LTE.

A level that only the ground level fills has the odds b/(1 − b) = n/n_crit. In the real molecule
1/n_crit takes two steps as the density rises: the rotational levels of v = 0 fill up, and then the
vibrational ones below. The form has those steps, and its coefficients are fitted to the
statistical equilibrium at each temperature.
"""

import numpy as np

from atomic.plumbing.quantities import Floats

# The arguments of `departure` after the densities, and their units.
COEFFICIENTS = {
    "thin": "cm3",  # 1/n_crit before the first step
    "middle": "cm3",  # between the steps
    "dense": "cm3",  # after the second
    "rotation": "cm3",  # one over the density of the first step
    "vibration": "cm3",  # and of the second
    "helium_thin": "",  # what a He atom is worth in H atoms, in filling the level directly
    "helium_rotation": "",  # in the first step
    "helium_vibration": "",  # in the second, and beyond it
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
    # The odds are filling/emptying: one division in all.
    direct = (hydrogen + helium_thin * helium) * (thin + middle * first)
    filling = direct + dense * effective * second * (1 + first)
    emptying = (1 + first) * (1 + second)
    return filling / (filling + emptying)

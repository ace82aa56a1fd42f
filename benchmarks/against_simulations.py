"""Compare the model of dispersal with radiation hydrodynamics, as docs/validation.md does."""

import numpy as np

from atomic.constants import LIGHT_SPEED, SUN_LUMINOSITY
from cloudmodel import StarFormingCloud, Stars
from cloudmodel.feedback import known_light_to_mass

# The cluster of the 2-D code LYDION (Nebrin et al. 2026, arXiv:2606.02711), in M☉, pc and Z☉. This
# is the set-up in the code's repository, and probably that of the paper.
STAR_MASS, GAS_MASS, RADIUS, METALLICITY = 1e4, 1700, 0.5, 0.01
# Its grains, which have no PAHs, absorb this many times as much Lyα as our default dust.
LYDION_DUST = 0.29
# Kim, Kim & Ostriker 2018 (ApJ 859, 68), in 3-D, at solar metallicity and without Lyα: the
# efficiency at two surface densities in M☉/pc².
SIMULATED = {13: 0.04, 1300: 0.51}
RADII = np.array([5, 20, 80])  # pc; our efficiency depends on the radius too


def lydion_cluster(dust):
    """Return M_F and the force of Lyα in L_bol/c, along the shell's path."""
    mass = STAR_MASS + GAS_MASS
    cloud = StarFormingCloud(
        mass=mass, radius=RADIUS, dust_to_gas=dust * METALLICITY, method="transfer"
    )
    history = cloud.evolve(STAR_MASS / mass)
    light = STAR_MASS * known_light_to_mass(Stars()) * SUN_LUMINOSITY / LIGHT_SPEED
    return history.force_multiplier, history.lya / light


def span(values):
    return f"{np.min(values):.3g} to {np.max(values):.3g}"


def main():
    print("LYDION: M_F of 10 to 60, and a force of 2 to 16 L_bol/c")
    for name, dust in ("its dust", LYDION_DUST), ("our dust", 1):
        multiplier, force = lydion_cluster(dust)
        print(f"  with {name}: M_F of {span(multiplier)}, and {span(force)} L_bol/c")
    for sigma, efficiency in SIMULATED.items():
        print(f"3-D at {sigma} M☉/pc²: an efficiency of {efficiency:.0%}")
        clouds = StarFormingCloud(mass=np.pi * RADII**2 * sigma, radius=RADII, metallicity=1)
        for radius, ours in zip(RADII, clouds.efficiency(lya=False), strict=True):
            print(f"  at {radius} pc: {100 * ours:.2g}%")


if __name__ == "__main__":
    main()

"""The solver for clouds and profiles: their force, their photons' fates, spectra and profiles."""

import warnings
from dataclasses import replace

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Values
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.physics.line import thermal_speed
from cloudmodel.physics.options import AtomicSource, Options
from cloudmodel.results import FREQUENCY, RADIUS, Solution, Spectrum, ZonedProfiles
from cloudmodel.transfer.clouds import Solved, solve_and_warn, solve_one
from cloudmodel.transfer.solver import TOLERATED_ERROR, Purpose
from cloudmodel.validity.methods import resolved_escape, solver_limits, warn_of_masks

# In radius and in frequency.
_SPECTRUM_RESOLUTION, _PROFILE_RESOLUTION = (1.3, 2.0), (1.5, 1.0)


def solve(
    cloud: Cloud | Profile,
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
    progress: bool = False,
) -> Solution:
    """Return M_F, the photons' fates and the trapping time of a profile, or of any clouds.

    A ``destruction_probability`` replaces the gas's own and its H₂ lines, and an
    ``absorption_depth`` its dust and Raman scattering. Arrays use all cores. A thin shell without
    either loss has M_F = 2.21 (aτ)^⅓, plus about 15 from the line's core; here aτ = 1e9:

    >>> shell = Cloud(column_HI=3.6185e23, temperature=100, cavity=1)
    >>> solution = solve(shell, recoil=False, destruction_probability=0)
    >>> print(f"{solution.force_multiplier / 1000:.1f} {solution.escape_fraction:.3f}")
    2.2 1.000
    """
    data = load_atomic_data(atomic_data)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    return Solution(*solve_and_warn(cloud, data, options, progress))


def spectrum(
    cloud: Cloud | Profile,
    atomic_data: AtomicSource = "default",
    *,
    x: Values | None = None,
    observed: bool = False,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Spectrum:
    """Return one cloud's emergent spectrum, whose integral over x is the escape fraction.

    The frame is that of the gas at the cloud's edge or, if ``observed``, that of its centre. x is
    in Doppler widths of the gas at the edge. The other options are those of ``solve``.

    >>> shell = Cloud(column_HI=1e19, temperature=1e4, cavity=0.9, velocity=50, source_width=9)
    >>> emergent = spectrum(shell, observed=True)
    >>> print(f"{np.trapezoid(emergent.photons, emergent.x):.3f}")
    1.000
    >>> bool(emergent.velocity[emergent.photons.argmax()] > 0)  # expansion favours the red peak
    True
    """
    from cloudmodel.transfer.outputs import emergent_light, spectrum_of

    wanted = None if x is None else FREQUENCY.floats(x)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    solved = _finely(cloud, atomic_data, options, "spectrum", _SPECTRUM_RESOLUTION)
    frame = 0.0 if observed else solved.medium.velocity[-1]
    edges, photons, doubt = emergent_light(solved.smooth.radiation, frame)
    escaped = resolved_escape(solved.totals[1])
    if escaped and doubt > TOLERATED_ERROR * photons.sum():
        warnings.warn(
            f"{doubt / photons.sum():.0%} of the spectrum is in doubt: the solver's grid is too "
            "coarse for it (use Monte Carlo)",
            ValidityWarning,
            stacklevel=caller_level(),
        )
    speed = float(thermal_speed(solved.medium.temperature[-1]))
    emergent = spectrum_of(edges, photons * escaped / (photons.sum() + 1e-300), speed)
    if wanted is None:
        return emergent
    return Spectrum(wanted[()], -speed * wanted, np.interp(wanted, emergent.x, emergent.photons))


def profiles(
    cloud: Cloud | Profile,
    atomic_data: AtomicSource = "default",
    *,
    radius: Values | None = None,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> ZonedProfiles:
    """Return the energy density and the force in one cloud, against r/R.

    The force integrates over r to M_F, and r²u to the trapping time. Much of the force can lie in
    a very thin layer, so take that on a zone from the difference of ``enclosed_force`` at its
    edges. The other options are those of ``solve``.

    >>> shell = Cloud(column_HI=1e20, temperature=100, cavity=0.5)
    >>> zones = np.diff(profiles(shell, radius=[0.25, 0.5, 0.75, 1]).enclosed_force)
    >>> (zones / zones.sum()).round(1)
    array([0. , 0.8, 0.2])
    """
    from cloudmodel.transfer.outputs import radial_profiles

    wanted = None if radius is None else replace(RADIUS, minimum=0).floats(radius)
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    solved = _finely(cloud, atomic_data, options, "profiles", _PROFILE_RESOLUTION)
    inside = radial_profiles(solved.smooth.radiation, wanted)
    smooth = solved.smooth.totals
    force, *_, time = np.divide(solved.totals, smooth, np.ones(len(smooth)), where=smooth != 0)
    return ZonedProfiles(
        inside.radius,
        time * inside.energy_density,
        force * inside.force,
        force * inside.enclosed_force,
    )


def _finely(
    gas: Cloud | Profile,
    atomic_data: AtomicSource,
    options: Options,
    purpose: Purpose,
    resolution: tuple[float, float],
) -> Solved:
    data = load_atomic_data(atomic_data)
    solved = solve_one(gas, data, options, resolution, purpose)
    limits = solver_limits(gas, data, options) | {"unconverged": np.array(solved.unconverged)}
    warn_of_masks({name: past.any() for name, past in limits.items()}, (), data)
    return solved

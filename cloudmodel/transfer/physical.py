"""The solver for clouds and profiles: their force, their photons' fates, spectra and profiles."""

import math
from dataclasses import dataclass, replace

import numpy as np

from atomic.dataset import AtomicData, load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.atomic_limits import atomic_limits
from cloudmodel.cloud import FIELDS, Cloud
from cloudmodel.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.medium import Medium, local_gas, medium_of
from cloudmodel.parameters import AtomicSource, given_losses
from cloudmodel.profile import Profile
from cloudmodel.results import FREQUENCY, RADIUS, Solution, Spectrum, ZonedProfiles
from cloudmodel.threads import run_with_progress
from cloudmodel.transfer.outputs import emergent_spectrum, radial_profiles
from cloudmodel.transfer.solver import TOLERATED_ERROR, Converged, converge
from cloudmodel.turbulence import (
    channel_factor,
    faded_channel_factor,
    turbulent_multiplier,
    turbulent_time,
)
from cloudmodel.validity import MOST_TURBULENCE, beyond_solver, warn_of_masks

_SPECTRUM_RESOLUTION = 1.3, 2.0
_POINT_SOURCE = 1e-30  # a source_size below this would underflow


@dataclass(frozen=True, eq=False)
class Solved:
    """One cloud or profile: its medium's solution, and its own totals, turbulence included."""

    smooth: Converged
    totals: Floats
    edge_velocity: float
    limits: dict[str, bool]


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
    given = destruction_probability, absorption_depth
    totals, limits = solve_each(cloud, data, recoil, *given, progress=progress)
    warn_of_masks(limits | gas_limits(cloud, data, *given), totals.shape[1:], data)
    return Solution(*totals)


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
    wanted = None if x is None else FREQUENCY.floats(x)
    given = destruction_probability, absorption_depth
    solved = _finely(cloud, atomic_data, recoil, *given, _SPECTRUM_RESOLUTION)
    frame = solved.edge_velocity if observed else 0.0
    emergent = emergent_spectrum(solved.smooth.radiation, solved.totals[1], frame)
    if wanted is None:
        return emergent
    speed = -emergent.velocity[0] / emergent.x[0]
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
    wanted = None if radius is None else replace(RADIUS, minimum=0).floats(radius)
    given = destruction_probability, absorption_depth
    solved = _finely(cloud, atomic_data, recoil, *given, (1.5, 1.0))
    inside = radial_profiles(solved.smooth.radiation, wanted)
    smooth = solved.smooth.totals
    force, *_, time = np.divide(solved.totals, smooth, np.ones(len(smooth)), where=smooth != 0)
    return ZonedProfiles(
        inside.radius,
        time * inside.energy_density,
        force * inside.force,
        force * inside.enclosed_force,
    )


def solve_each(
    gas: Cloud | Profile,
    data: AtomicData,
    recoil: bool,
    destruction: Values | None,
    absorption: Values | None,
    *,
    progress: bool = False,
) -> tuple[Floats, dict[str, Floats]]:
    """Return the five totals of each cloud, and which clouds are past the solver's own limits."""
    if not isinstance(gas, Cloud):
        solved = solve_one(gas, data, recoil, destruction, absorption)
        return solved.totals, {name: np.array(past) for name, past in solved.limits.items()}
    given, shape = given_losses(gas, destruction, absorption)
    fields = {name: np.broadcast_to(getattr(gas, name), shape) for name in FIELDS}
    count = math.prod(shape)
    totals, limits = np.empty((5, count)), {name: np.zeros(count, bool) for name in _OWN_LIMITS}

    def work(start: int, stop: int) -> None:
        for i in range(start, stop):
            cloud = Cloud(**{name: values.flat[i] for name, values in fields.items()})
            losses = [None if v is None else np.broadcast_to(v, shape).flat[i] for v in given]
            try:
                solved = solve_one(cloud, data, recoil, *losses)
            except InputError as error:
                raise InputError(f"cloud {i} (from 0): {error}" if shape else error) from None
            totals[:, i] = solved.totals
            for name, past in solved.limits.items():
                limits[name][i] = past

    run_with_progress(work, count, 1, "Transfer" if progress else None)
    return totals.reshape(5, *shape), {name: past.reshape(shape) for name, past in limits.items()}


_OWN_LIMITS = ("beyond_solver", "unconverged")


def solve_one(
    gas: Cloud | Profile,
    data: AtomicData,
    recoil: bool = True,
    destruction: Values | None = None,
    absorption: Values | None = None,
    resolution: tuple[float, float] = (1.0, 1.0),
    evenly: bool = False,
) -> Solved:
    """Solve a profile or one cloud, without a warning."""
    medium = medium_of(
        gas, data, recoil=recoil, destruction_probability=destruction, absorption_depth=absorption
    )
    if isinstance(gas, Cloud) and 0 < gas.source_size < _POINT_SOURCE:
        medium = replace(medium, emission=None)
    temperature, cavity = medium.temperature, medium.radius[0]
    tau = np.trapezoid(line_centre_cross_section(temperature) * medium.hydrogen, medium.radius)
    beyond = beyond_solver(tau, temperature, medium.velocity).any()

    channels, source_depth = 1.0, 0.0
    if isinstance(gas, Cloud) and gas.mach.any():
        offset = np.hypot(medium.velocity[0], medium.source_width) / thermal_speed(temperature[0])
        a_tau = voigt_parameter(temperature[0]) * tau
        channels = faded_channel_factor(channel_factor(gas.mach, gas.driving), a_tau, offset**2)
        channels, source_depth = channels.item(), (gas.source_size * tau).item()
    smooth = converge(_rescaled(medium, channels), *resolution, evenly=evenly)
    totals = smooth.totals.copy()
    totals[0] = turbulent_multiplier(totals[0], channels, source_depth)
    totals[4] = turbulent_time(totals[4], channels, cavity, totals[1])
    limits = dict(zip(_OWN_LIMITS, (beyond, smooth.error > TOLERATED_ERROR), strict=True))
    return Solved(smooth, totals, float(medium.velocity[-1]), limits)


def gas_limits(
    gas: Cloud | Profile, data: AtomicData, destruction: Values | None, absorption: Values | None
) -> dict[str, Floats]:
    """Return which clouds are past the limits of the atomic data and of the turbulence model."""
    own = {"own_destruction": destruction is None, "own_absorption": absorption is None}
    if isinstance(gas, Cloud):
        turbulent = gas.driving * gas.mach > MOST_TURBULENCE
        return {"turbulent": turbulent} | atomic_limits(gas, data, **own)
    by_row = atomic_limits(local_gas(gas)[1], data, **own)
    return {name: np.any(past) for name, past in by_row.items()}


def _rescaled(medium: Medium, channels: float) -> Medium:
    """The smooth medium that stands for a turbulent one (Eqs. 55–61)."""
    return replace(
        medium,
        hydrogen=channels * medium.hydrogen,
        velocity=channels * medium.velocity,
        absorption=channels * medium.absorption,
        lines=replace(medium.lines, strength=channels * medium.lines.strength),
    )


def _finely(
    gas: Cloud | Profile,
    atomic_data: AtomicSource,
    recoil: bool,
    destruction: Values | None,
    absorption: Values | None,
    resolution: tuple[float, float],
) -> Solved:
    data = load_atomic_data(atomic_data)
    solved = solve_one(gas, data, recoil, destruction, absorption, resolution, evenly=True)
    limits = solved.limits | gas_limits(gas, data, destruction, absorption)
    warn_of_masks({name: np.any(past) for name, past in limits.items()}, (), data)
    return solved

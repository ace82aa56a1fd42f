"""The series for a cloud: its force, its photons' fates, its spectrum and its radial profiles."""

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.limits import theory_limits, theory_parameters
from cloudmodel.diffusion.parameters import FREQUENCY_SCALE, TransferParameters
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.line import thermal_speed
from cloudmodel.physics.options import AtomicSource, Options
from cloudmodel.results import FREQUENCY, RADIUS, Profiles, Solution, Spectrum
from cloudmodel.series.emergent import default_frequencies, reduced_spectrum
from cloudmodel.series.radial import default_radii, reduced_profiles
from cloudmodel.series.reduced import summed
from cloudmodel.series.sums import ABSORBED, DESTROYED, ESCAPED, MULTIPLIER, TRAPPING_TIME
from cloudmodel.validity.methods import resolved_escape, warn_of_masks


def solve(
    cloud: Cloud,
    atomic_data: AtomicSource = "default",
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
    progress: bool = False,
) -> Solution:
    """Return M_F, the photons' fates and the trapping time of a cloud, or of an array of them.

    A ``destruction_probability`` or ``absorption_depth`` replaces the cloud's own. Without either
    loss and without recoil, a point source has M_F = 3.51 (aτ)^⅓; here aτ = 1e6:

    >>> cloud = Cloud(column_HI=3.6185e20, temperature=100)
    >>> solution = solve(cloud, recoil=False, destruction_probability=0)
    >>> print(f"{solution.force_multiplier:.1f} {solution.escape_fraction:.3f}")
    351.1 1.000
    """
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    parameters, sums = _summed(cloud, atomic_data, options, progress=progress)
    return Solution(
        force_multiplier=parameters.scale * sums[MULTIPLIER],
        escape_fraction=sums[ESCAPED],
        destroyed_fraction=sums[DESTROYED],
        absorbed_fraction=sums[ABSORBED],
        trapping_time=parameters.scale * sums[TRAPPING_TIME],
    )


def spectrum(
    cloud: Cloud,
    atomic_data: AtomicSource = "default",
    *,
    x: Values | None = None,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Spectrum:
    """Return one cloud's emergent spectrum, whose integral over x is the escape fraction (Eq. 26).

    The frame is that of the gas at the cloud's edge. For a cloud that expands at v, a photon that
    leaves at cosine μ to the radius has x + μv/b in the frame of the cloud's centre. The default
    grid of ``x`` ascends, and is finer near line centre. The options are those of ``solve``.

    >>> emergent = spectrum(Cloud(column_HI=1e22, temperature=1e4, velocity=20))
    >>> print(f"{np.trapezoid(emergent.photons, emergent.x):.3f}")
    1.000
    >>> bool(emergent.velocity[emergent.photons.argmax()] > 0)  # expansion favours the red peak
    True
    """
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    parameters, sums = _summed(cloud, atomic_data, options, only_one="spectrum")
    reduced = [value.item() for value in parameters.reduced]
    width = FREQUENCY_SCALE * (parameters.scale / parameters.channel_factor).item()  # β₁
    if width == 0:
        raise InputError("the series has no spectrum without hydrogen: use the method transfer")
    x = width * default_frequencies(*reduced) if x is None else FREQUENCY.floats(x)
    if resolved_escape(sums[ESCAPED].item()):
        photons = reduced_spectrum(x.ravel() / width, *reduced).reshape(x.shape) / width
    else:
        photons = np.zeros(x.shape)
    if not np.isfinite(photons).all():
        raise InputError("the spectrum does not converge for this cloud")
    return Spectrum(x[()], -x * thermal_speed(cloud.temperature).item(), photons[()])


def profiles(
    cloud: Cloud,
    atomic_data: AtomicSource = "default",
    *,
    radius: Values | None = None,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Profiles:
    """Return the energy density u and the force −(r²/3) du/dr in one cloud, with r over R.

    The force integrates over r to M_F, and r²u to the trapping time. Both diverge at a point
    source, so ``radius`` must be above 0. Its default grid is finest at the centre and at the
    source's edge. The options are those of ``solve``.

    >>> cloud = Cloud(column_HI=1e21, temperature=100, source_size=0.5)
    >>> inside = profiles(cloud)
    >>> print(f"{np.trapezoid(inside.force, inside.radius) / solve(cloud).force_multiplier:.3f}")
    1.000
    """
    options = Options.checked(recoil, destruction_probability, absorption_depth)
    parameters, _ = _summed(cloud, atomic_data, options, only_one="profiles")
    reduced = [value.item() for value in parameters.reduced]
    radii = default_radii(*reduced) if radius is None else RADIUS.floats(radius)
    energy, force = reduced_profiles(radii.ravel(), *reduced)
    scale = parameters.scale.item()
    return Profiles(radii[()], *(scale * values.reshape(radii.shape) for values in (energy, force)))


def _summed(
    cloud: Cloud,
    atomic_data: AtomicSource,
    options: Options,
    *,
    progress: bool = False,
    only_one: str = "",
) -> tuple[TransferParameters, Floats]:
    """A cloud's parameters and sums, with the warning. `only_one` names a caller without arrays."""
    data = load_atomic_data(atomic_data)
    parameters = theory_parameters(cloud, data, options)
    shape = np.shape(parameters.tau)
    if only_one and np.size(parameters.tau) != 1:
        raise InputError(f"{only_one} takes one cloud, not an array of shape {shape}")
    sums = summed(*parameters.reduced, progress=progress)
    multiplier = parameters.scale * sums[MULTIPLIER]
    warn_of_masks(theory_limits(cloud, data, options, parameters, multiplier), shape, data)
    return parameters, sums

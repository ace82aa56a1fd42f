"""Where the atomic data stop holding, and where a cloud's inputs disagree."""

import numpy as np

from atomic.dataset import (
    AtomicData,
    as_boltzmann_factor,
    beyond_grid,
    beyond_grid_message,
    interpolated_line_destruction,
)
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.physics.destruction import (
    Mask,
    cloud_colliders,
    h2_per_atom,
    has_density,
    line_sum,
    two_photon_destruction,
)
from cloudmodel.physics.line import line_centre_cross_section, voigt_parameter

# A loss matters from this share of the others, escape included. It then lowers M_F by about 3%.
MATTERS = 0.1
# The densities and the columns disagree if their ratios of H₂ to HI differ by this factor.
DISAGREEMENT = 2.0
# Below this density of HI (cm⁻³) LTE overrates the lines by a factor 1.1 to 7, from 3000 to 500 K.
LEAST_LTE_DENSITY = 1e5
# A level with less of its population in LTE depends on the collision rates.
NEARLY_LTE = 0.9
# From this many molecules per atom their collisions could rival those of the atoms.
MOST_MOLECULES = 10.0
# From this N_HI (T/1000 K)² on, in cm⁻², photons can meet so many weak lines that a list of fewer
# than MANY_LINES leaves M_F 10% high.
MOST_WARM_COLUMN = 1e24
MANY_LINES = 50

_MESSAGES = {
    "no_ratio": "density_H2 without density_HI or column_H2, so the H2 lines are left out",
    "h2_column": "the densities and the columns disagree on H2 per HI, and the dust and Raman "
    "scattering follow column_H2, not density_H2",
    "h2_density": "the densities and the columns disagree on H2 per HI, and the H2 lines follow "
    "density_H2/density_HI, not column_H2",
    "no_density": "the H2 lines matter, and without density_HI they are taken in LTE, which "
    "overrates them below 1e6 cm-3",
    "lte_data": "the H2 lines matter, and these atomic data take them in LTE, which overrates "
    "them at this density",
    "h2_too_hot": "the H2 lines matter out of LTE above {hottest:g} K, where the collision rates "
    "end and the departure from LTE keeps its last value",
    "h2_partner": f"the H2 lines matter out of LTE with over {MOST_MOLECULES:g} H2 per HI, where "
    "the rates of He stand in for those of H2",
    "h2_weak_lines": "so thick and warm that weak H2 lines beyond the list may lower M_F by 10% "
    "or more",
}
ATOMIC_LIMITS = ("temperature", *_MESSAGES)


def lacks_molecular_ratio(density_H2: Floats, density_HI: Floats, column_H2: Floats) -> Mask:
    """Return where there is H₂, but nothing says how much of it per atom."""
    return (density_H2 > 0) & (density_HI == 0) & (column_H2 == 0)


def past_h2_limits(
    column_HI: Floats,
    column_H2: Floats,
    density_HI: Floats,
    density_H2: Floats,
    hydrogen: Floats,
    escape: Floats,
    two_photon: Floats,
    lines: Floats,
    lines_in_lte: Floats,
    h2_absorption: Floats,
    other_absorption: Floats,
    too_hot: Floats,
    lte_data: Floats,
    warm_column: Floats,
) -> tuple[Mask, ...]:
    """Return which of ATOMIC_LIMITS after the first are passed. Floats serve as well as arrays.

    ``hydrogen`` is the first of the ``colliders``. ``escape`` is 1/τ, a loss per scattering like
    ``two_photon``. ``lines`` and ``lines_in_lte`` are Σ weight × f(v, J) over all lines, or 0 if
    p_d is given. The absorptions are (aτ)^⅓ τ_abs of one molecule per atom and of all but the
    molecules, or 0 if τ_abs is given. ``too_hot`` is T over the last temperature of the H₂ rates,
    and ``lte_data`` is 1 for data that have none, else 0. ``warm_column`` is N_HI (T/1000 K)²
    where the data have a ``short_list``, else 0.
    """
    ratio = h2_per_atom(column_HI, column_H2, density_HI, density_H2)
    by_columns = column_H2 / np.where(column_HI > 0, column_HI, np.inf)
    larger, smaller = np.maximum(ratio, by_columns), np.minimum(ratio, by_columns)
    disagree = larger > DISAGREEMENT * smaller
    least = MATTERS * (escape + two_photon)
    matter = ratio * lines > least
    dense = has_density(density_HI, density_H2)
    # The true rates could be some times those of the stand-ins.
    rests_on_rates = (3 * ratio * lines > least) & (lines < NEARLY_LTE * lines_in_lte)
    absorption = other_absorption + smaller * h2_absorption
    # Losses keep the photons from the depths where they would wander that far in frequency.
    losses = two_photon + ratio * lines + escape * absorption
    is_deep = warm_column * escape > MOST_WARM_COLUMN * (escape + 0.1 * losses)
    return (
        lacks_molecular_ratio(density_H2, density_HI, column_H2),
        disagree & ((larger - smaller) * h2_absorption > MATTERS * (1 + absorption)),
        disagree & (column_H2 > 0) & (larger * lines > least),
        matter & (lte_data == 0) & (density_HI == 0) & (density_H2 == 0),
        matter & (lte_data > 0) & dense & (hydrogen < LEAST_LTE_DENSITY),
        rests_on_rates & (too_hot > 1),
        rests_on_rates & (ratio > MOST_MOLECULES),
        is_deep & (3 * ratio * lines > least),
    )


def atomic_limits(
    cloud: Cloud,
    data: AtomicData,
    *,
    own_destruction: bool = True,
    own_absorption: bool = True,
    escape: bool = True,
) -> dict[str, Mask]:
    """Return, for each of ATOMIC_LIMITS, which clouds are past it.

    ``own_destruction`` and ``own_absorption`` are off where the user gives p_d or τ_abs. Without
    ``escape`` the lines are judged by what they do to p_d, and not to M_F.
    """
    temperature, listed = cloud.temperature, data.h2_lines
    limits = dict.fromkeys(ATOMIC_LIMITS, np.zeros((), bool))
    limits["temperature"] = beyond_grid(data, temperature)
    if not (cloud.column_H2.any() or cloud.density_H2.any()):
        return limits
    tau = line_centre_cross_section(temperature) * cloud.column_HI
    path = np.cbrt(voigt_parameter(temperature) * tau) * own_absorption
    dust = data.dust_cross_section * cloud.dust_to_gas
    hydrogen, lines, lines_in_lte = _line_sums(cloud, data, escape)
    past = past_h2_limits(
        cloud.column_HI,
        cloud.column_H2,
        cloud.density_HI,
        cloud.density_H2,
        hydrogen,
        escape / np.maximum(tau, 1e-100),
        two_photon_destruction(cloud, data),
        lines * own_destruction,
        lines_in_lte * own_destruction,
        path * (2 * dust + data.raman_cross_section) * cloud.column_HI,
        path * dust * (cloud.column_HI + cloud.column_HII),
        temperature / (np.inf if listed is None else listed.hottest),
        np.array(listed is None, float),
        short_list(data) * cloud.column_HI * (temperature / 1000) ** 2,
    )
    return limits | dict(zip(_MESSAGES, past, strict=True))


def short_list(data: AtomicData) -> bool:
    """Return whether the data put lines at their wavelengths, but only the strongest."""
    listed = data.h2_lines
    return listed is not None and listed.has_wavelengths and len(listed.weight) < MANY_LINES


def _line_sums(cloud: Cloud, data: AtomicData, far_too: bool) -> tuple[Floats, Floats, Floats]:
    hydrogen = cloud_colliders(cloud)[0]
    if (listed := data.h2_lines) is None:
        lines = interpolated_line_destruction(data, cloud.temperature)
        return hydrogen, lines, lines
    weights = listed.weight if far_too else listed.central_weight
    in_lte = as_boltzmann_factor(data, weights @ listed.share, cloud.temperature)
    return hydrogen, line_sum(cloud, data, weights), in_lte


def atomic_messages(data: AtomicData) -> dict[str, str]:
    """Say what each of ATOMIC_LIMITS means."""
    hottest = np.inf if data.h2_lines is None else data.h2_lines.hottest
    texts = {name: text.format(hottest=hottest) for name, text in _MESSAGES.items()}
    return {"temperature": beyond_grid_message(data), **texts}

"""What a photon can tell of a cloud or a profile: the gas's local properties, by radius.

The transfer solver and Monte Carlo share this description, and nothing else.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from atomic.constants import PARSEC
from atomic.dataset import AtomicData
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.gas.cloud import CAVITY_FIELDS, Cloud
from cloudmodel.gas.profile import RADIAL_FIELDS, Profile
from cloudmodel.physics.cavity import (
    HII_TEMPERATURE,
    RESIDUAL_COLUMN_HI,
    cavity_dust_depth,
    emitted_line_width,
)
from cloudmodel.physics.continuum import total_absorption
from cloudmodel.physics.destruction import h2_per_atom, two_photon_probability
from cloudmodel.physics.h2_lines import NO_LINES, Lines, losses
from cloudmodel.physics.options import ABSORPTION_DEPTH, DESTRUCTION_PROBABILITY

# The thickness over the radius that stands for `cavity = 1`.
THINNEST_SHELL = 1e-7
# Between two rows of a Medium, no field of a profile changes by more than this share of its
# larger value, unless that takes more than _MOST_PIECES. Their products are then linear too.
_MOST_CHANGE = 0.04
_MOST_PIECES = 25
# A long and noisy profile gets fewer pieces to a row, so that it has about this many in all.
_MOST_ROWS, _FEWEST_PIECES = 50_000, 4


@dataclass(frozen=True, eq=False)
class Medium:
    """Values at ascending radii, linear between them. Lengths are in units of the outer radius R.

    A repeated radius makes a step, and within the first radius it is empty.
    """

    radius: Floats  # r/R, ending at 1
    hydrogen: Floats  # n_HI R, in cm⁻²
    temperature: Floats  # K
    velocity: Floats  # km/s, positive outward
    absorption: Floats  # the continuum's optical depth per length
    destruction: Floats  # p_d, without the lines below
    lines: Lines  # with strengths × n_H2 R, in cm⁻²: a row per line, a column per radius
    emission: Floats | None  # per volume, on any scale; None is a central source at rest
    source_width: float  # km/s
    recoil: bool
    # A photon that reaches the shell from the cavity escapes with this probability.
    open_fraction: float = 0.0
    wall: int = 0  # the shell's first row; those before it are the HII region's

    @property
    def in_shell(self) -> NDArray[np.bool_]:
        """Which rows are the shell's, or the whole cloud's if it has no HII region."""
        return np.arange(len(self.radius)) >= self.wall


def medium_of(
    gas: Cloud | Profile,
    data: AtomicData,
    *,
    recoil: bool = True,
    destruction_probability: Values | None = None,
    absorption_depth: Values | None = None,
) -> Medium:
    """Return the medium of a profile or of one cloud. Turbulence only raises its collision rates.

    A given p_d replaces the H₂ lines as well, and a given τ_abs follows the HI. It leaves the dust
    of a cloud's HII region as it is.
    """
    radius, local, emission = local_gas(gas)
    rows = radius.shape
    hydrogen = np.broadcast_to(local.column_HI, rows)
    if destruction_probability is None:
        destruction, lines = losses(local, data)
        destruction = np.minimum(destruction, 1)  # H₂ lines taken as a p_d can pass it, and warn
        molecules = absorbing_column(
            local.column_HI, local.column_H2, local.density_HI, local.density_H2
        )
    else:
        destruction = DESTRUCTION_PROBABILITY.floats(destruction_probability)
        lines, molecules = NO_LINES, np.zeros(rows)
    if absorption_depth is None:
        absorption = total_absorption(local, data)
    else:
        following = np.ones(rows) if isinstance(gas, Cloud) else hydrogen
        absorption = ABSORPTION_DEPTH.floats(absorption_depth)
        if absorption.any() and not following.any():
            raise InputError("absorption_depth follows the HI, and this profile has none")
    for name, given in (
        ("destruction_probability", destruction_probability),
        ("absorption_depth", absorption_depth),
    ):
        if given is not None and np.size(given) != 1:
            raise InputError(f"{name} must be one number here, not {np.size(given)}")
    if absorption_depth is not None and absorption.any():
        absorption = absorption.item() * following / np.trapezoid(following, radius)
    strength = lines.strength.reshape(len(lines.velocity), -1) if lines.velocity.size else 0.0

    def by_row(values: Values) -> Floats:
        return np.array(np.broadcast_to(np.ravel(values), rows), float)

    medium = Medium(
        radius=radius,
        hydrogen=by_row(hydrogen),
        temperature=by_row(local.temperature),
        velocity=by_row(local.velocity),
        absorption=by_row(absorption),
        destruction=by_row(destruction),
        lines=Lines(
            lines.velocity,
            lines.decay_rate,
            np.broadcast_to(strength * by_row(molecules), (len(lines.velocity), *rows)).copy(),
        ),
        emission=emission,
        source_width=float(np.ravel(gas.source_width)[0]),
        recoil=bool(recoil),
        open_fraction=gas.open_fraction.item() if isinstance(gas, Cloud) else 0.0,
    )
    if isinstance(gas, Profile) or not gas.cavity_column.any():
        return medium
    if destruction_probability is None:
        # A cloud has no size, so the ions' density is not known. Their collisions would destroy
        # few photons: p_d is at most 4e-9, and the region's depth at line centre only 2e4.
        destruction = two_photon_probability(np.zeros(()), gas.redshift)
    return _with_hii_region(medium, gas, data, destruction.item())


def _with_hii_region(shell: Medium, cloud: Cloud, data: AtomicData, destruction: float) -> Medium:
    """Put two rows before the shell's: one at the centre, and one at the cavity's wall."""
    wall = shell.radius[0]

    def before(values: Floats, inside: Values) -> Floats:
        return np.append(np.broadcast_to(np.ravel(inside), 2), values)

    return replace(
        shell,
        radius=before(shell.radius, [0, wall]),
        hydrogen=before(shell.hydrogen, RESIDUAL_COLUMN_HI / wall),
        temperature=before(shell.temperature, HII_TEMPERATURE),
        velocity=before(shell.velocity, [0, shell.velocity[0]]),
        absorption=before(
            shell.absorption, cavity_dust_depth(data.dust_cross_section, cloud) / wall
        ),
        destruction=before(shell.destruction, destruction),
        lines=replace(shell.lines, strength=np.pad(shell.lines.strength, ((0, 0), (2, 0)))),
        emission=before(np.zeros(len(shell.radius)), 1.0),
        source_width=emitted_line_width(cloud).item(),
        wall=2,
    )


def absorbing_column(
    column_HI: Floats, column_H2: Floats, density_HI: Floats, density_H2: Floats
) -> Floats:
    """Return the column of H₂ that absorbs in its lines. Without atoms it is ``column_H2``."""
    ratio = h2_per_atom(column_HI, column_H2, density_HI, density_H2)
    return np.where(column_HI > 0, ratio * column_HI, column_H2)


def local_gas(gas: Cloud | Profile) -> tuple[Floats, Cloud, Floats | None]:
    """Return r/R, the gas at those radii with its columns per unit r/R, and the emission.

    Of a cloud with a cavity, this is the shell alone.
    """
    if isinstance(gas, Profile):
        return _profile_rows(gas)
    if not isinstance(gas, Cloud):
        raise InputError(f"cloud must be a Cloud or a Profile, not {gas!r}")
    if np.prod(gas.shape) != 1:
        raise InputError(f"this takes one cloud at a time, not an array of shape {gas.shape}")
    return _cloud_rows(gas)


def _cloud_rows(cloud: Cloud) -> tuple[Floats, Cloud, Floats | None]:
    fields = {name: float(np.ravel(value)[0]) for name, value in vars(cloud).items()}
    fields |= dict.fromkeys(CAVITY_FIELDS, 0.0)
    inner, size = min(fields.pop("cavity"), 1 - THINNEST_SHELL), fields.pop("source_size")
    radius, emission = np.array([inner, 1.0]), None
    if size == 1:
        emission = np.ones(2)
    elif size > 0:
        radius, emission = np.array([0, size, size, 1]), np.array([1.0, 1, 0, 0])
    for name in ("column_HI", "column_H2", "column_HII"):
        fields[name] /= 1 - inner
    return radius, Cloud(**fields | {"velocity": fields["velocity"] * radius}), emission


def _profile_rows(profile: Profile) -> tuple[Floats, Cloud, Floats | None]:
    given = {n: getattr(profile, n) for n in RADIAL_FIELDS if getattr(profile, n) is not None}
    products = np.array([given[n] for n in given if n not in ("radius", "velocity", "emissivity")])
    larger = np.maximum(products[:, 1:], products[:, :-1])
    change = (np.abs(np.diff(products)) / np.where(larger > 0, larger, 1)).max(axis=0)
    pieces = np.clip(np.ceil(change / _MOST_CHANGE), 1, _MOST_PIECES).astype(int)
    pieces[np.diff(profile.radius) == 0] = 1
    if pieces.sum() > _MOST_ROWS:
        pieces = np.minimum(pieces, max(_MOST_ROWS // len(pieces), _FEWEST_PIECES))
    row = np.repeat(np.arange(len(pieces)), pieces)
    share = (np.arange(len(row)) - (np.cumsum(pieces) - pieces)[row]) / pieces[row]
    fields = {n: np.append(v[row] + share * np.diff(v)[row], v[-1]) for n, v in given.items()}

    outer, emission = profile.radius[-1], fields.pop("emissivity", None)
    radius = fields.pop("radius") / outer
    columns = {f"column_{x}": fields[f"density_{x}"] * outer * PARSEC for x in ("HI", "H2", "HII")}
    return radius, Cloud(**fields, **columns, redshift=profile.redshift), emission

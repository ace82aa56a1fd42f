"""A cloud that forms stars until their feedback disperses it."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.dataset import load_atomic_data
from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.labelled import by_dimension
from atomic.plumbing.quantities import Field, Floats, Values
from cloudmodel.feedback import Stars, ionising_rate_per_mass, known_light_to_mass, other_light
from cloudmodel.gas.cloud import FIELDS, common_shape
from cloudmodel.gas.from_mass import USUAL_TEMPERATURE
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from cloudmodel.multiplier import METHOD_ERRORS
from cloudmodel.physics.cavity import HII_TEMPERATURE
from cloudmodel.physics.options import AtomicSource
from cloudmodel.stars.dispersal import FREE_FALL, Deadline, at_the_limit, with_efficient_stars
from cloudmodel.stars.history import History, history_of
from cloudmodel.stars.shell import Clouds, Shells

if TYPE_CHECKING:
    from astropy.table import Table

# Beyond this share of ions, the search has ended on ionising the gas and not on a balance of
# forces.
_WHOLLY_IONISED = 0.999


@dataclass(frozen=True, eq=False, kw_only=True)
class StarFormingCloud:
    """A uniform cloud whose stars drive a shell by ionised gas, direct radiation and Lyα.

    Each number may be an array or a quantity, and they broadcast. ``method`` is "table" or
    "transfer", as in ``force_multiplier``. docs/dispersal.md has the model and its limits.

    >>> cloud = StarFormingCloud(mass=1e6, radius=10, metallicity=0.01)
    >>> print(f"{cloud.efficiency():.1f} {cloud.efficiency(lya=False):.1f}")
    0.5 0.7
    """

    mass: Any  # M☉, of gas and stars together
    radius: Any  # pc
    metallicity: Any = None  # Z/Z☉. It counts only through the dust
    dust_to_gas: Any = None  # in solar units; by default the metallicity
    dust_survival: Any = 1.0  # the share of that dust which is left in the ionised gas
    temperature: Any = USUAL_TEMPERATURE  # K, of the neutral gas
    hii_temperature: Any = HII_TEMPERATURE  # K
    mach: Any = 0.0  # of the shell's turbulence, which affects only M_F
    driving: Any = FIELDS["driving"].default
    open_fraction: Any = 0.0  # the share of the shell that is holes
    redshift: Any = 0.0
    stars: Stars = field(default_factory=Stars)
    method: str = "table"
    atomic_data: AtomicSource = field(default="default", repr=False)

    def __post_init__(self) -> None:
        vars(self).update(by_dimension(vars(self)))
        if self.metallicity is None and self.dust_to_gas is None:
            raise InputError("give a metallicity, or dust_to_gas")
        if self.method not in METHOD_ERRORS:
            raise InputError(
                f"method must be table or transfer, which know an HII region, not {self.method!r}"
            )
        if not isinstance(self.stars, Stars):
            raise InputError(f"stars must be a Stars, not {self.stars!r}")
        for name, entry in STAR_FORMING_FIELDS.items():
            is_optional = name in ("metallicity", "dust_to_gas")
            if (value := getattr(self, name)) is not None or not is_optional:
                object.__setattr__(self, name, entry.floats(value)[()])
        self.shape  # noqa: B018 (raises if the fields do not broadcast)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast."""
        values = {name: getattr(self, name) for name in STAR_FORMING_FIELDS} | vars(self.stars)
        return common_shape({name: np.shape(value) for name, value in values.items()})

    def efficiency(self, within: Values | str | None = None, lya: bool = True) -> Floats:
        """Return the share of the mass that has to become stars, for them to disperse the rest.

        At that share the forces on a static shell balance at the cloud's edge. ``within``, in Myr
        or "free-fall", asks also that the shell gets there in that time. Light is in proportion to
        the stars' mass, which is not realistic below some 100 M☉ of them.
        """
        shape, deadline = self._deadline(within)
        clouds = with_efficient_stars(flat_clouds(self, shape, lya), deadline)
        warn_of_shells(clouds)
        return clouds.efficiency.reshape(shape)[()]

    def sigma_star_min(self, within: Values | str | None = None, lya: bool = True) -> Floats:
        """Return the least Σ* = M*/πR² of a bound cluster born at this radius, in M☉/pc².

        That is where the efficiency is the stars' ``bound_efficiency``. The mass plays no part.
        """
        shape, deadline = self._deadline(within)
        bound = np.broadcast_to(self.stars.bound_efficiency, shape).ravel()
        clouds = at_the_limit(flat_clouds(self, shape, lya), bound, deadline)
        warn_of_shells(clouds)
        return clouds.sigma_star.reshape(shape)[()]

    def evolve(self, efficiency: Values | None = None, lya: bool = True) -> History:
        """Return the history of one cloud's shell, when this share of its mass is stars.

        By default that is the share at which the shell leaves within a free-fall time.
        """
        share = self.efficiency(FREE_FALL, lya) if efficiency is None else efficiency
        share = Field("efficiency", maximum=1 - 1e-12, exclusive_minimum=True).floats(share)
        if math.prod(self.shape) * share.size != 1:
            raise InputError("evolve takes one cloud and one efficiency at a time")
        cloud = flat_clouds(self, self.shape, lya)
        mass = cloud.gas_mass * share.item(), cloud.gas_mass * (1 - share.item())
        history = history_of(replace(cloud, star_mass=mass[0], gas_mass=mass[1]))
        if history.outcome == "wholly ionised":
            _warn_of_ionised(1, 1)
        return history

    def to_table(self, within: Values | str | None = None) -> "Table":
        """Return an astropy table with the columns of ``lyafeedback disperse``, a row a cloud."""
        from cloudmodel.stars.results import results_table

        return results_table(self, within)

    def _deadline(self, within: Values | str | None) -> tuple[tuple[int, ...], Deadline]:
        if within is None or (isinstance(within, str) and within == FREE_FALL):
            return self.shape, within
        if isinstance(within, str):
            raise InputError(f"within must be a time in Myr or {FREE_FALL!r}, not {within!r}")
        time = Field("within", "Myr", exclusive_minimum=True).floats(within)
        shape = common_shape({"the cloud": self.shape, "within": time.shape})
        return shape, np.broadcast_to(time, shape).ravel()


def flat_clouds(cloud: StarFormingCloud, shape: tuple[int, ...], lya: bool = True) -> Clouds:
    """Return the clouds in one row, before any star has formed."""
    stars, fields = cloud.stars, {name: getattr(cloud, name) for name in STAR_FORMING_FIELDS}
    metallicity, staying = fields.pop("metallicity"), 1 - stars.lyc_escape_fraction
    if cloud.dust_to_gas is None:
        fields["dust_to_gas"] = metallicity
    if known_light_to_mass(stars) is None:
        warnings.warn(
            f"light_to_mass is not built in for {stars.population}, so only the ionising light "
            "pushes directly: give it",
            ValidityWarning,
            stacklevel=caller_level(),
        )
    fields |= {
        "star_mass": 0.0,
        "gas_mass": fields.pop("mass"),
        "ionising_rate": staying * ionising_rate_per_mass(stars),
        "other_light": 0.0 if known_light_to_mass(stars) is None else other_light(stars) / staying,
        "lya_per_recombination": stars.lya_per_recombination * bool(lya),
    }
    rows = {name: np.broadcast_to(values, shape).ravel() for name, values in fields.items()}
    return Clouds(**rows, method=cloud.method, data=load_atomic_data(cloud.atomic_data))


def warn_of_shells(clouds: Clouds) -> tuple[Shells, Floats]:
    """Warn of the clouds that a search has found. Return their shells at the edge, and M_F."""
    shells = Shells(clouds, clouds.radius)
    _warn_of_ionised(int(is_wholly_ionised(shells).sum()), len(clouds.radius))
    return shells, shells.multiplier(0.0)


def is_wholly_ionised(shells: Shells) -> Any:
    """Return where the HII region takes all the gas."""
    return shells.ionised_share > _WHOLLY_IONISED


def _warn_of_ionised(count: int, total: int) -> None:
    if count:
        warnings.warn(
            f"{count} of {total} cloud{'s' * (total > 1)}: the stars ionise all the gas, so no "
            "shell forms. That is taken to end star formation",
            ValidityWarning,
            stacklevel=caller_level(),
        )

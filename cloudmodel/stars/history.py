"""One shell's history, as a table and as a plot."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats
from cloudmodel.stars.shell import Clouds, Shells
from cloudmodel.validity.methods import FASTEST

if TYPE_CHECKING:
    from astropy.table import Table
    from matplotlib.figure import Figure

Outcome = Literal["leaves the cloud", "stalls and falls back", "wholly ionised"]

FORCE_LABELS = {
    "gas_pressure": "Ionised gas",
    "direct_radiation": "Direct radiation",
    "lya": r"Ly$\alpha$",
    "gravity": "Gravity (inward)",
}
UNITS = {"time": "Myr", "radius": "pc", "velocity": "km/s", "cavity_column": "cm-2"}
UNITS |= dict.fromkeys(FORCE_LABELS, "dyn")

_POINTS, _SPEEDS = 60, 16  # at which the forces are found


@dataclass(frozen=True, eq=False)
class History:
    """A shell from the stars' birth until it leaves the cloud, or comes to rest and falls back."""

    outcome: Outcome
    time: Floats  # Myr
    radius: Floats  # pc
    velocity: Floats  # km/s
    force_multiplier: Floats
    cavity_column: Floats  # cm⁻²
    # The sizes of the forces, in dyn:
    gas_pressure: Floats
    direct_radiation: Floats
    lya: Floats
    gravity: Floats

    def to_table(self) -> "Table":
        """Return an astropy table with units. Its ``meta["outcome"]`` says how the history ends."""
        from astropy.table import Table

        columns = {name: values for name, values in vars(self).items() if name != "outcome"}
        return Table(columns, units=UNITS, meta={"outcome": self.outcome})

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the radius, the speed, M_F and the forces on this figure, or on a new one."""
        if figure is None:
            from matplotlib import pyplot

            figure = pyplot.figure(figsize=(7.2, 5), layout="constrained")
        draw_history(figure, vars(self), self.outcome)
        return figure


def draw_history(figure: "Figure", columns: Any, outcome: str) -> None:
    """Draw the columns of a History in four panels."""
    panels = figure.subplots(2, 2, sharex=True).ravel()
    time = np.asarray(columns["time"])
    marker = "o" if len(time) == 1 else ""
    labels = {"radius": "$r$ (pc)", "velocity": "$v$ (km s$^{-1}$)"}
    for axes, (name, label) in zip(
        panels, (labels | {"force_multiplier": r"$M_\mathrm{F}$"}).items(), strict=False
    ):
        axes.plot(time, np.asarray(columns[name]), marker=marker, color="black")
        axes.set(ylabel=label, ylim=(0, None))
    for name, label in FORCE_LABELS.items():
        if np.any(columns[name]):
            style = {"color": "black", "linestyle": "--"} if name == "gravity" else {}
            panels[3].plot(time, np.asarray(columns[name]), marker=marker, label=label, **style)
    strongest = max(np.max(columns[name]) for name in FORCE_LABELS)
    panels[3].set(yscale="log", ylabel="Force (dyn)", ylim=(strongest / 1e4, strongest * 2))
    panels[3].legend(loc="lower right", ncols=2)
    for axes in panels[2:]:
        axes.set_xlabel("Time (Myr)")
    figure.suptitle("The gas is wholly ionised" if "ionised" in outcome else f"The shell {outcome}")


def history_of(cloud: Clouds) -> History:
    """Return the history of one cloud's shell."""
    # Imported here, since numba is slow to import.
    from cloudmodel.stars.expansion import follow_shells, path_radii, stromgren_radius

    start, end = np.minimum(stromgren_radius(cloud), cloud.radius), cloud.radius
    outcome: Outcome = "leaves the cloud" if start[0] < end[0] else "wholly ionised"
    motion = follow_shells(cloud, start, end, _POINTS, _SPEEDS)
    if outcome == "leaves the cloud" and not np.isfinite(motion.time[0, -1]):
        # Follow it again, only as far as where it stalled, so that the points are spent there.
        outcome, end = "stalls and falls back", np.maximum(motion.reach, start)
        motion = follow_shells(cloud, start, end, _POINTS, _SPEEDS)
    has_moved = end[0] > start[0] * (1 + 1e-12)
    reached = np.isfinite(motion.time[0]).sum() if has_moved else 1
    time, speed = motion.time[0, :reached], motion.speed[0, :reached]
    shells = Shells(cloud, path_radii(start, end, _POINTS)[0, :reached])
    if speed.max() > FASTEST:
        warnings.warn(
            f"the shell reaches {speed.max():.2g} km/s while it is small and light, only because "
            f"the model puts all stars at one point. Above {FASTEST:g} km/s, M_F keeps its value "
            "at that speed",
            ValidityWarning,
            stacklevel=caller_level(),
        )
    multiplier = shells.multiplier(np.minimum(speed, FASTEST))
    path = time, shells.radius, speed, multiplier, shells.region.cavity_column
    return History(outcome, *path, *shells.forces(multiplier))

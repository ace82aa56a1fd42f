"""How spectra and radial profiles draw themselves. Only their `plot` methods import this."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from atomic.plumbing.quantities import Floats

PROFILE_LABELS = {
    "force": r"Force per unit $r/R$ ($L/c$)",
    "enclosed_force": r"Force within $r$ ($L/c$)",
    "energy_density": r"Energy density ($L/4\pi R^2c$)",
}
_FAINT = 1e-3  # of the peak: the wings beyond are not drawn
_CENTRAL = 0.05  # if half the force acts within this r/R, the radius is logarithmic
_SAMPLES = 201
_SPAN = 1e5  # the greatest ratio of values that is shown, if the radius is linear


def axes_or_current(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only here, since importing it chooses a backend

    return pyplot.gca()


def scaling(factor: float) -> tuple[Any, Any]:
    """Return the two functions of a secondary axis that shows `factor` times the first."""
    return (lambda value: value * factor), (lambda value: value / factor)


def draw_spectrum(
    ax: Axes,
    x: Floats,
    velocity: Floats,
    photons: Floats,
    error: Floats | None,
    style: dict[str, Any],
) -> None:
    """Draw a curve against x, or steps with their error, and the velocity above."""
    shown = np.argsort(x)
    if photons.max() > 0:
        bright = np.flatnonzero(photons[shown] > _FAINT * photons.max())
        shown = shown[max(bright[0] - 2, 0) : bright[-1] + 3]
    if error is not None:
        style = {"drawstyle": "steps-mid"} | style
    (line,) = ax.plot(x[shown], photons[shown], **style)
    if error is not None:
        band = np.maximum(photons - error, 0)[shown], (photons + error)[shown]
        ax.fill_between(x[shown], *band, step="mid", color=line.get_color(), alpha=0.3, lw=0)
    line.sticky_edges.y[:] = [0]
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(
        xlabel=r"$x = (\nu - \nu_{\mathrm{Ly}\alpha})/\Delta\nu_\mathrm{D}$",
        ylabel="Escaping fraction per unit $x$",
    )
    if x[widest := np.abs(x).argmax()] != 0:
        _velocity_axis(ax, float(velocity[widest] / x[widest]))


def _velocity_axis(ax: Axes, per_x: float) -> None:
    """Add the axis once, and hide it when spectra of two temperatures make it ambiguous."""
    name = f"velocity {per_x:.6g}"
    earlier = [child for child in ax.get_children() if str(child.get_gid()).startswith("velocity")]
    if not earlier:
        ax.tick_params(top=False)
        top = ax.secondary_xaxis("top", scaling(per_x))
        top.set(gid=name, xlabel="Velocity (km s$^{-1}$), positive to the red")
    elif earlier[0].get_gid() != name:
        earlier[0].set_visible(False)


def central_radius(radius: Floats, force: Floats) -> float | None:
    """Return where a logarithmic axis of radius should start, or None if a linear one serves."""
    radius, force = radius[order := np.argsort(radius)], np.abs(force[order])
    within = np.append(0, np.cumsum(np.diff(radius) * np.minimum(force[1:], force[:-1])))
    if within[-1] == 0:
        return None
    start, half = np.interp([0.01, 0.5], within / within[-1], radius)
    return float(start) if start > 0 and half < _CENTRAL else None


def draw_profile(
    ax: Axes,
    quantity: str,
    radius: Floats,
    values: Floats,
    error: Floats | None,
    start: float | None,
    style: dict[str, Any],
) -> None:
    """Draw a curve against r/R, or with an error, steps that each end at their radius."""
    shown = np.argsort(radius)
    # An empty cavity is left out, or a thin shell would be a hairline.
    first = max(np.argmax(values[shown] != 0), np.searchsorted(radius[shown], start or 0))
    shown = shown[max(first - 1, 0) :]
    radius, values = radius[shown], values[shown]
    if error is None:
        ax.plot(radius, values, **style)
    else:
        error = error[shown]
        if not first:
            radius = np.append(0, radius)
            values, error = (np.append(array[0], array) for array in (values, error))
        style = {"drawstyle": "steps-pre"} | style
        (line,) = ax.plot(radius, values, **style)
        band = values - error, values + error
        ax.fill_between(radius, *band, step="pre", color=line.get_color(), alpha=0.3, lw=0)
    ax.set(xlabel="$r/R$", ylabel=PROFILE_LABELS[quantity], xscale="log" if start else "linear")
    if quantity == "enclosed_force":
        return
    grid, span = np.linspace(radius[0], radius[-1], _SAMPLES), _SPAN
    if start:
        grid = np.geomspace(start, radius[-1], _SAMPLES)
        span /= start if quantity == "force" else start**2  # as they fall around a point source
    _logarithmic_axis(ax, np.interp(grid, radius, values), values.max(), span)


def _logarithmic_axis(ax: Axes, sampled: Floats, peak: float, span: float) -> None:
    """Fit the axis to even samples, since the values diverge in layers too thin to see."""
    sampled = sampled[1:-1]
    if not (most := np.abs(sampled).max()):
        return
    top = 2 * max(min(peak, 30 * most), most / 100)
    if sampled.min() < -most / 100:  # an inward force
        ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(most / 10)))
        ax.set_ylim(2 * sampled.min(), top)
    else:
        ax.set_yscale("log")
        ax.set_ylim(max(sampled[sampled > 0].min(), most / span) / 2, top)

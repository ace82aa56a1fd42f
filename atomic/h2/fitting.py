"""Fit the closed form of ``atomic.h2.departure`` to the statistical equilibrium."""

import numpy as np
from astropy.table import Table
from scipy.optimize import least_squares

from atomic.errors import InputError
from atomic.h2.departure import COEFFICIENTS, departure
from atomic.h2.equilibrium import Molecule
from atomic.h2.levels import levels_of
from atomic.plumbing.quantities import Floats

# In colder gas, no level with a line near Lyα holds as much as 1e-19 of the molecules.
COLDEST_FITTED = 300.0  # K
NODES_PER_DECADE = 10
# A level is left out if the formula's relative error in atomic hydrogen exceeds this. That happens
# for the lowest levels: at low density they are overpopulated (b > 1), which the formula cannot be.
MOST_ERROR = 0.25

# The ratios n(He)/n(H) that are fitted, each with its weight in the fit. Ratios above 1 describe
# molecular gas, where the cloud model counts H₂ molecules as He atoms.
_MIXTURES = {0: 3, 0.1: 3, 1: 2, 10: 1, 100: 1, 1e3: 0.7, 1e4: 0.3}
_HELIUM_PER_ATOM = np.array(list(_MIXTURES), float)
_WEIGHTS = np.array(list(_MIXTURES.values()), float)
_HYDROGEN = np.logspace(-2, 9, 23)[:, None] / (1 + _HELIUM_PER_ATOM / 100)
_HELIUM = _HYDROGEN * _HELIUM_PER_ATOM
# The weight of a penalty on changes in the coefficients from one temperature to the next. It keeps
# them smooth, so that they can be interpolated.
_STIFFNESS = 0.02
# The fit's starting point. The coefficients in _SCALED are in units of b/n at the lowest density.
_GUESS = np.log([1, 3, 4, 1e-2, 30, 1e-4, 1, 1e-3])
_SCALED = np.isin(list(COEFFICIENTS), ("thin", "middle", "dense", "vibration"))


def fitted_departures(molecule: Molecule) -> Table:
    """Return the coefficients of each level at each temperature, and the fit's largest errors."""
    temperatures = _nodes(*molecule.temperature_range)[::-1]
    exact = np.array([molecule.departures(T, _HYDROGEN, _HELIUM) for T in temperatures])
    rows = []
    for (v, J), level in zip(levels_of(molecule.levels), np.moveaxis(exact, -1, 0), strict=True):
        if level[:, :, 0].max() > 1 / (1 - MOST_ERROR):
            continue
        fits = _fit_level(level)
        errors = np.abs([departure(_HYDROGEN, _HELIUM, *fit) for fit in fits] / level - 1)
        worst = [errors[:, :, most >= _HELIUM_PER_ATOM].max(axis=(1, 2)) for most in (0, 1, 100)]
        if worst[0].max() <= MOST_ERROR:
            rows += [(v, J, *row) for row in np.column_stack([temperatures, fits, *worst])]
    if not rows:
        raise InputError("with these A-values and rates the closed form fits no H2 level")
    names = ["v", "J", "temperature", *COEFFICIENTS, "error_H", "error_He_1", "error_He_100"]
    units = {"temperature": "K"} | {name: unit for name, unit in COEFFICIENTS.items() if unit}
    table = Table(rows=rows, names=names, units=units)
    for name in names[3:]:
        digits = 3 if name in COEFFICIENTS else 1
        table[name][:] = [float(f"{value:.{digits}e}") for value in table[name]]
    table["error_H"].description = "the largest relative error of the form in atomic hydrogen"
    table["error_He_1"].description = "with up to 1 He per H atom"
    table["error_He_100"].description = "with up to 100"
    table.sort(["v", "J", "temperature"])
    return table


def _nodes(coldest: float, hottest: float) -> Floats:
    first = max(coldest, COLDEST_FITTED)
    if hottest <= first:
        raise InputError(
            f"the H2 rates must share a range of temperatures above {COLDEST_FITTED:g} K"
        )
    count = int(np.ceil(NODES_PER_DECADE * np.log10(hottest / first))) + 1
    return np.array([first, *np.geomspace(first, hottest, count)[1:-1].round(1), hottest])


def _fit_level(exact: Floats) -> Floats:
    """Return a row of coefficients for each temperature of a level's exact departures."""
    shape, fits = _GUESS, []
    for target in exact:
        scale = _SCALED * np.log(target[0, 0] / _HYDROGEN[0, 0])
        shape = least_squares(_misfit, shape, args=(shape, scale, target), x_scale=1.0).x
        fits.append(np.exp(shape + scale))
    return np.array(fits)


def _misfit(shape: Floats, last: Floats, scale: Floats, target: Floats) -> Floats:
    found = departure(_HYDROGEN, _HELIUM, *np.exp(shape + scale))
    return np.append(_WEIGHTS * np.log(found / target), _STIFFNESS * (shape - last))

"""The columns `_sphere` and `_shell` of a table of clusters: limits for gas without an HII region.

A cloud of surface density Σ_cloud turns the share f of its mass into stars, so that Σ* = f Σ_cloud.
With Eq. 115, Σ* = s Σ_crit, where s = f²/(1 − f²). Σ_crit goes as the M_F of the gas that is left,
which depends on Σ* and f in turn. docs/dispersal.md has the assumptions.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, RangeWarning
from cloudmodel.feedback import Stars, escape_speed
from cloudmodel.gas.cloud import Cloud
from cloudmodel.multiplier import METHOD_ERRORS, force_multiplier
from cloudmodel.numerics.roots import Rows, fixed_point
from cloudmodel.physics.cavity import HII_LINE_WIDTH
from cloudmodel.stars.shell import SHELL_CAVITY
from cloudmodel.validity.methods import quietly

GEOMETRIES = ("sphere", "shell")

_FIRST_MULTIPLIER = 100.0
_LEAST_MULTIPLIER = 1e-3  # gas that lets all photons pass must not send Σ_crit to 0


def method_for(geometry: str, method: str) -> str:
    """Return the method to use. The paper's theory has no shell, which then takes the table."""
    return method if geometry == "sphere" or method in METHOD_ERRORS else "table"


@dataclass(frozen=True, eq=False, kw_only=True)
class BirthClouds:
    """The birth clouds of some clusters, as static spheres or as expanding shells.

    The four arrays have an entry for each cluster.
    """

    geometry: str
    radius: Floats  # pc
    dust_to_gas: Floats
    temperature: Floats  # K
    redshift: Floats
    stars: Stars
    method: str
    data: AtomicData

    def limit(self) -> tuple[Floats, Floats]:
        """Return the Σ* at which the efficiency just leaves a cluster bound, and M_F there."""
        bound = self.stars.bound_efficiency
        ratio = np.full(len(self.radius), bound**2 / (1 - bound**2))
        per_multiplier = ratio * self.stars.sigma_crit(1)

        def log_limit(log_sigma: Floats, rows: Rows) -> Floats:
            multiplier = self._multiplier(np.exp(log_sigma), ratio[rows], rows)
            return np.log(per_multiplier[rows] * multiplier)

        sigma = np.exp(self._solved(log_limit, np.log(per_multiplier * _FIRST_MULTIPLIER), "limit"))
        return sigma, sigma / per_multiplier

    def efficiency(self, sigma_star: Floats) -> Floats:
        """Return the efficiency of the cloud that leaves this Σ*."""
        most = sigma_star / self.stars.sigma_crit(1)

        def log_ratio(trial: Floats, rows: Rows) -> Floats:
            return np.log(most[rows] / self._multiplier(sigma_star[rows], np.exp(trial), rows))

        root = self._solved(log_ratio, np.log(most / _FIRST_MULTIPLIER), "efficiency")
        return implied_efficiency(np.exp(root))

    def _multiplier(self, sigma_star: Floats, ratio: Floats, rows: Rows) -> Floats:
        """Return the M_F of the gas that these stars leave over, where Σ*/Σ_crit = ``ratio``."""
        radius, efficiency = self.radius[rows], implied_efficiency(ratio)
        mass = math.pi * radius**2 * sigma_star / efficiency
        gas = mass / ((1 + ratio) * (1 + efficiency))  # (1 − f) M, also where f rounds to 1
        fields = {name: getattr(self, name)[rows] for name in ("temperature", "redshift")}
        if self.geometry == "shell":
            speed = escape_speed(mass, radius)
            fields |= {"cavity": SHELL_CAVITY, "source_width": HII_LINE_WIDTH, "velocity": speed}
        cloud = Cloud.from_mass(gas, radius, self.dust_to_gas[rows], **fields)
        found = force_multiplier(cloud, method_for(self.geometry, self.method), self.data)
        return np.maximum(found, _LEAST_MULTIPLIER)

    def _solved(
        self, function: Callable[[Floats, Rows], Floats], start: Floats, what: str
    ) -> Floats:
        with quietly():
            root = fixed_point(function, start)
        # Only the clouds that were found may warn, and the user has to learn which these are.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            warnings.simplefilter("ignore", RangeWarning)  # derived fields cannot have a wrong unit
            function(root, np.arange(len(root)))
        for each in caught:
            text = f"in the {what} for the clusters' own gas as a {self.geometry}, {each.message}"
            warnings.warn(text, each.category, stacklevel=caller_level())
        return root


def implied_efficiency(ratio: Floats) -> Floats:
    """Return the efficiency f at which Σ*/Σ_crit = f²/(1 − f²) has this value (Eq. 115)."""
    return np.sqrt(ratio / (1 + ratio))

"""The clouds in which clusters are born, as the settings describe them."""

from collections.abc import Mapping
from typing import Any

from atomic.dataset import AtomicData
from cloudmodel.multiplier import METHOD_ERRORS
from cloudmodel.stars.birth_clouds import method_for
from cloudmodel.stars.star_forming_cloud import StarFormingCloud
from lyafeedback.config.objects import quantities, stars_from
from lyafeedback.studies.assumptions import number, population_name

# The cloud of Figs. 18 and 19 of Nebrin et al. 2025, in the units of Cloud. It expands at ten
# thermal speeds.
PAPER_CLOUD = {
    "column_HI": 1e22,
    "temperature": 100,
    "density_HI": 1e6,
    "density_HeI": 8.2e4,
    "velocity": 12.845,
    "mach": 10,
    "driving": 0.9,
}


def judges_by_one_cloud(settings: Mapping[str, Any]) -> bool:
    """Say whether the M_F of one cloud sets the limit on clusters, as in the paper.

    It does if the settings give a ``birth_cloud``, or a method that cannot hold an HII region.
    """
    return (
        settings["clusters"]["birth_cloud"] is not None or settings["method"] not in METHOD_ERRORS
    )


def birth_cloud_fields(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of the paper's cloud, with those that the settings change."""
    clusters = settings["clusters"]
    dust = {"dust_to_gas": clusters["unknown"]["metallicity"]}
    return PAPER_CLOUD | dust | (clusters["birth_cloud"] or {})


def paper_method(settings: Mapping[str, Any]) -> str:
    """Return the method for the paper's limit in a figure.

    That is the paper's own fit, so that the line lies where the paper has it. Where one cloud gives
    the verdicts, the line must agree with them, and so follows the settings.
    """
    return str(settings["method"]) if judges_by_one_cloud(settings) else "fit"


def star_forming_cloud(
    settings: Mapping[str, Any], data: AtomicData, **fields: Any
) -> StarFormingCloud:
    """Return the configured cloud with these fields. The limit on Σ* works with any mass."""
    return StarFormingCloud(
        **{"mass": 1.0, **quantities(settings["dispersal"]["cloud"]), **fields},
        stars=stars_from(settings["stars"]),
        method=method_for("shell", settings["method"]),
        atomic_data=data,
    )


def dispersal_assumptions(cloud: StarFormingCloud) -> str:
    """Describe the model of dispersal in a sentence or two."""
    holes = f", {cloud.open_fraction:.0%} of it holes" * bool(cloud.open_fraction)
    turbulence = f" The shell is turbulent, with ℳ = {cloud.mach:g}." * bool(cloud.mach)
    return (
        f"{population_name(cloud.stars.population)} at the centre of a uniform cloud make an HII "
        f"region at {number(cloud.hii_temperature)} K, and drive a shell at "
        f"{number(cloud.temperature)} K{holes}.{turbulence} The dust-to-gas ratio is Z/Z☉, and "
        f"{cloud.dust_survival:.0%} of the dust survives in the ionised gas. A closed sphere "
        "overrates feedback at low surface densities."
    )

"""The cases of the Monte Carlo target, and their batches. Light enough for the Snakefile."""

from collections.abc import Mapping
from typing import Any

from atomic.errors import InputError
from cloudmodel.gas.cloud import FIELDS, Cloud
from cloudmodel.physics.line import line_centre_cross_section, voigt_parameter
from lyafeedback.config.objects import cloud_from, quantity

Case = Mapping[str, Any]

# What the solvers and Monte Carlo all take, beside the cloud.
_TRANSFER = {"recoil": True, "destruction_probability": None, "absorption_depth": None}
_DEFAULTS = _TRANSFER | {
    "a_tau": None,
    "core_skipping": 0,
    "batch": 1000,
    "plot": "spectrum",
    "colt": None,
}
_MOST_BATCHES = 100_000


def chosen_cases(settings: Mapping[str, Any]) -> dict[str, Case]:
    """Return the checked cases to run, with every key filled in."""
    known = {name: case for name, case in settings["cases"].items() if case is not None}
    if not known:
        raise InputError("config key montecarlo.cases: no case is left")
    cases: dict[str, Case] = {}
    for name in settings["only"] or known:
        if name not in known:
            raise InputError(
                f"config key montecarlo.only: no case is named {name}; there are {', '.join(known)}"
            )
        defaults = _DEFAULTS | {"curve": name, "seed": int(settings["seed"])}
        case = defaults | ({"core_skipping": None} if "cube" in known[name] else {}) | known[name]
        case["photons"] = max(round(case["photons"] * settings["photon_factor"]), 1)
        case["batch"] = int(case["batch"])
        try:
            _check(case)
        except InputError as error:
            raise InputError(f"config key montecarlo.cases.{name}: {error}") from None
        cases[name] = case
    return cases


def batches(case: Case) -> list[tuple[int, int]]:
    """Return the index of each batch's first photon, and that past its last."""
    starts = range(0, case["photons"], case["batch"])
    return [(start, min(start + case["batch"], case["photons"])) for start in starts]


def batch_settings(case: Case) -> dict[str, Any]:
    """Return the keys that decide a photon's fate. A change to any other leaves batches valid."""
    gas = "cube" if "cube" in case else "cloud"
    return {key: case[key] for key in (gas, "a_tau", "seed", "core_skipping", *_TRANSFER)}


def needs_atomic_data(case: Case) -> bool:
    """Say whether the case takes a loss from its cloud."""
    return None in (case["destruction_probability"], case["absorption_depth"])


def transfer_options(case: Case) -> dict[str, Any]:
    """Return the keyword arguments that the solvers and Monte Carlo share."""
    return {key: case[key] for key in _TRANSFER}


def case_cloud(case: Case) -> Cloud:
    """Return the case's cloud."""
    if case["a_tau"] is None:
        return cloud_from(case["cloud"])
    given = quantity("temperature", case["cloud"]["temperature"])
    temperature = FIELDS["temperature"].floats(given)
    per_column = voigt_parameter(temperature) * line_centre_cross_section(temperature)
    return cloud_from(case["cloud"], column_HI=case["a_tau"] / per_column)


def _check(case: Case) -> None:
    if case["photons"] > _MOST_BATCHES * case["batch"]:
        raise InputError(f"its photons would make over {_MOST_BATCHES} jobs: raise batch")
    if ("cloud" in case) == ("cube" in case):
        raise InputError("give either cloud or cube")
    if "cube" in case:
        if case["a_tau"] is not None or case["colt"] or case["plot"] != "spectrum":
            raise InputError("a cube takes no a_tau or colt, and its plot is its spectrum")
        return
    for name in case["cloud"]:
        if name not in FIELDS:
            raise InputError(f"unknown key cloud.{name}; the fields are {', '.join(FIELDS)}")
    if ("column_HI" in case["cloud"]) == (case["a_tau"] is not None):
        raise InputError("give either cloud.column_HI or a_tau")
    if case_cloud(case).mach > 0:
        raise InputError("Monte Carlo needs a smooth cloud, so cloud.mach must be 0")

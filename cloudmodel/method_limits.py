"""The methods' limits and errors, until cloudmodel.multiplier has its own."""

from typing import Any

from cloudmodel import multiplier


def _limits(cloud: Any, method: str, data: Any, **options: Any) -> dict[str, Any]:
    from cloudmodel import parameters, validity

    found = parameters.transfer_parameters(cloud, data, **options)
    theory = {} if method == "transfer" else validity.theory_limits(cloud, found)
    return theory | validity.atomic_limits(cloud, data)


limits = getattr(multiplier, "limits", _limits)
METHOD_ERRORS = getattr(multiplier, "METHOD_ERRORS", {"table": 0.05, "transfer": 0.03})

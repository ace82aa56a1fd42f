"""Say in plain words what a figure assumes, and write numbers for such sentences."""

from collections.abc import Mapping
from typing import Any

from cloudmodel.gas.cloud import FIELDS
from lyafeedback.config.objects import quantity

TURBULENCE = (
    "The turbulence model is untested, and probably suppresses too much: a rough 3-D trial gave "
    "2.4–3.9 times its M_F."
)
DIFFUSION_THEORY = (
    "The paper's diffusion theory of a uniform sphere, which leaves out the line's core."
)
_METHODS = {
    "table": "the table that stands in for the transfer solver",
    "transfer": "the transfer solver",
    "series": "the paper's diffusion theory",
    "fit": "the paper's fit to its diffusion theory",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def cloud_assumptions(fields: Mapping[str, Any], method: str | None = None) -> str:
    """Describe the cloud that a piece of the config gives, and the method for its M_F.

    >>> cloud_assumptions({"column_HI": 1e22, "temperature": "0.1 kK"})
    'A sphere with column_HI = 10²² cm⁻², temperature = 100 K, and its source at the centre.'
    """
    values = {name: float(FIELDS[name].floats(quantity(name, v))) for name, v in fields.items()}
    parts = [f"{name} = {number(value)} {_unit(name)}".strip() for name, value in values.items()]
    if not values.get("source_size"):
        parts.append("and " * bool(parts) + "its source at the centre")
    sentences = [f"A sphere with {', '.join(parts)}."]
    if method:
        sentences.append(f"M_F is from {_METHODS[method]}.")
    if values.get("mach"):
        sentences.append(TURBULENCE)
    return " ".join(sentences)


def number(value: float) -> str:
    """Write a number to three digits.

    >>> number(82_040), number(1e-6), number(1234.5)
    ('8.2×10⁴', '10⁻⁶', '1230')
    """
    rounded = float(f"{value:.3g}")
    if rounded == 0 or 0.01 <= abs(rounded) < 1e4:
        return f"{rounded:g}"
    mantissa, exponent = f"{rounded:.2e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}×"
    return f"{factor}10{str(int(exponent)).translate(_RAISED)}"


def _unit(name: str) -> str:
    return FIELDS[name].unit.translate(_RAISED)

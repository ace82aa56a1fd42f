"""Say in plain words what a figure assumes, and write numbers for such sentences."""

from collections.abc import Mapping
from typing import Any

from cloudmodel.gas.cloud import FIELDS
from lyafeedback.config.objects import quantity
from lyafeedback.plotting.notation import symbol, unit_symbol

DIFFUSION_THEORY = (
    "The paper's diffusion theory of a uniform sphere, which leaves out the line's core."
)
_METHODS = {
    "table": "the table that stands in for the transfer solver",
    "transfer": "the transfer solver",
    "series": "the paper's diffusion theory",
    "fit": "the paper's fit to its diffusion theory",
    "montecarlo": "Monte Carlo",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def cloud_assumptions(fields: Mapping[str, Any], method: str | None = None) -> str:
    """Describe the cloud that a piece of the config gives, and the method for its M_F.

    >>> cloud_assumptions({"column_HI": 1e22, "temperature": "0.1 kK"})
    'A sphere with N_HI = 10²² cm⁻², T = 100 K, and its source at the centre.'
    """
    values = {name: float(FIELDS[name].floats(quantity(name, v))) for name, v in fields.items()}
    parts = [setting(name, value, FIELDS[name].unit) for name, value in values.items()]
    if not values.get("source_size"):
        parts.append("and " * bool(parts) + "its source at the centre")
    sentences = [f"A sphere with {', '.join(parts)}."]
    if method:
        sentences.append(method_assumptions(method, bool(values.get("mach"))))
    return " ".join(sentences)


def method_assumptions(method: str, is_turbulent: bool) -> str:
    """Say where M_F comes from, and how it allows for any turbulence."""
    model = "the paper's model" if method in ("series", "fit") else "a model fitted to 3-D runs"
    return f"M_F is from {_METHODS[method]}{f', with {model} for turbulence' * is_turbulent}."


def setting(name: str, value: float, unit: str = "", digits: int = 3) -> str:
    """Write a field's value with its symbol.

    >>> setting("density_HeI", 82_000, "cm-3")
    'n_HeI = 8.2×10⁴ cm⁻³'
    """
    return f"{symbol(name)} = {number(value, digits)} {unit_symbol(unit)}".strip()


def population_name(population: str) -> str:
    """Name a population of stars in words.

    >>> population_name("PopII"), population_name("PopIII_40")
    ('Pop II stars', 'Pop III stars of 40 M☉')
    """
    generation, _, mass = population.removeprefix("Pop").partition("_")
    return f"Pop {generation} stars" + f" of {mass} M☉" * bool(mass)


def number(value: float, digits: int = 3) -> str:
    """Write a number to so many significant digits.

    >>> number(82_040), number(1e-6), number(1234.5)
    ('8.2×10⁴', '10⁻⁶', '1230')
    """
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 0.01 <= abs(rounded) < 1e4:
        return f"{rounded:g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}×"
    return f"{factor}10{str(int(exponent)).translate(_RAISED)}"

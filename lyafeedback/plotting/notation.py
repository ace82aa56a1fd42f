"""The symbol of each quantity, and how a symbol in a sentence is typeset.

Sentences are stored as plain text such as "N_HI = 10²² cm⁻²", which reads well in a terminal and in
a table's header. Figures and the report turn the underscore into a subscript.
"""

import re

_SYMBOLS = {
    "column_HI": "N_HI",
    "temperature": "T",
    "column_H2": "N_H₂",
    "column_HII": "N_HII",
    "density_HI": "n_HI",
    "density_HeI": "n_HeI",
    "density_H2": "n_H₂",
    "density_HII": "n_HII",
    "dust_to_gas": "D/D☉",
    "source_size": "τ_s/τ",
    "velocity": "v",
    "mach": "ℳ",
    "driving": "b_s",
    "redshift": "z",
    "cavity": "R_in/R",
    "source_width": "σ_source",
    "cavity_column": "N_cavity",
    "open_fraction": "f_open",
    "mass": "M",
    "radius": "R",
    "metallicity": "Z/Z☉",
    "molecular_fraction": "n_H₂/n_H",
    "ionised_fraction": "n_HII/n_H",
    "dust_survival": "f_survival",
    "hii_temperature": "T_HII",
    "sigma_cloud": "Σ_cloud",
}
_UNITS = {"solMass": "M☉", "solMass/pc2": "M☉/pc²", "cm-2": "cm⁻²", "cm-3": "cm⁻³"}
# One letter, an underscore and the subscript. A longer name, such as a column's, does not match.
SUBSCRIPTED = re.compile(r"(?<!\w)([A-Za-zΣστ])_([A-Za-z0-9α₂]+)(?!\w)")


def symbol(name: str) -> str:
    """Return the symbol of a field, or its name in words if it has none.

    >>> symbol("density_HeI"), symbol("ionising_rate")
    ('n_HeI', 'ionising rate')
    """
    return _SYMBOLS.get(name, name.replace("_", " "))


def unit_symbol(unit: str) -> str:
    """Return a field's unit as it is printed."""
    return _UNITS.get(unit.replace(" ", ""), unit)


def typeset(text: str) -> str:
    r"""Return plain text for matplotlib, with true subscripts and harmless dollar signs.

    >>> print(typeset("M_F for $5"))
    $M_\mathrm{F}$ for \$5
    """

    def mathematics(match: re.Match[str]) -> str:
        return rf"${match[1]}_\mathrm{{{match[2].replace('₂', '_2')}}}$"

    return SUBSCRIPTED.sub(mathematics, text.replace("$", r"\$"))

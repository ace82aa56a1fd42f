"""The Σ⁺ states of H₂, by full configuration interaction, in atomic units.

Needs PySCF, which the extra `close-coupling` installs.
"""

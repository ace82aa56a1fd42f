"""A lookup table that replaces the series: M_F/(aτ)^⅓ from its five dimensionless numbers."""

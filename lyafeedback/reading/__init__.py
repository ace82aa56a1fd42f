"""One reader for users' tables: cross-sections, other atomic data, clouds and clusters.

Import from `cross_sections`, `atomic_tables`, `clouds` or `clusters`. Beneath them, `files` turns
any format into a `raw.RawTable`, and `columns` finds the wanted columns and converts their cells.
"""

"""One reader for users' tables: cross-sections, other atomic data, clouds and clusters.

Import from `cross_sections`, `atomic_tables`, `clouds`, `profiles` or `clusters`. Beneath them,
`files` turns any format into a `raw.RawTable`, and `columns` finds and converts the wanted columns.
"""

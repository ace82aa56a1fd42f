"""One reader for users' tables: cross-sections, other atomic data, clouds, profiles and clusters.

Import from `cross_sections`, `atomic_tables`, `clouds`, `profiles` or `clusters`. Beneath them,
`files` turns any format into a `raw.RawTable`, and `columns` finds and converts the wanted columns.
Three rules hold for every table. `column_search` names the columns that were not used, `remarks`
checks a unit against the file's own words, and `columns` checks each field's plausible range.
"""

# `lyafeedback run multiplier_table` rebuilds the table from the series, and measures its error.
multiplier_table:
  points: 10000 # in each of four random samples; a point takes about a millisecond

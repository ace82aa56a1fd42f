"""A cloud's results as the columns of a table, and their explanation."""

"""The figures. Each module draws one table, and computes nothing."""

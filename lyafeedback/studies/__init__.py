"""The tables of the workflow: one module for each."""

"""The table method as one C or Fortran source file, with the chosen atomic data built in."""

from lyafeedback.export.render import source_code

__all__ = ["source_code"]

"""What faces a person: the command line, reading and writing tables, and figures."""

__version__ = "0.1.0"

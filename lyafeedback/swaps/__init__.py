"""The atomic tables in use: the built-in ones, or those that the config swaps in."""

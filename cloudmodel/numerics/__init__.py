"""Threads, array streaming and elementary functions for the compiled kernels."""

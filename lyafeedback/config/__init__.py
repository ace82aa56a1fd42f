"""The workflow's settings: reading, layering and checking them, and what they stand for."""

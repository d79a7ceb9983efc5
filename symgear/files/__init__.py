"""Gearbox files: reading, saving and the built-in collection."""

"""Errors, limits, names, numbers and disk access: nothing here knows about gears."""

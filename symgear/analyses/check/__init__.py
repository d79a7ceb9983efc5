"""Judges formulas that were derived by hand."""

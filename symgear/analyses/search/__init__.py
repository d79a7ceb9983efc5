"""Tooth counts for wanted ratios."""

"""Exact linear algebra on numbers and on factored formulas."""

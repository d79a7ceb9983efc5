"""Results laid out as tables, JSON, sheets and source code."""

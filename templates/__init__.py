"""Jinja2 templates, one folder for each output language."""

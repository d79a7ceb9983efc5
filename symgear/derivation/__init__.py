"""Closed forms and operating points for the states of a gearbox."""

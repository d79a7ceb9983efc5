"""The derivation as a person would do it with a pencil."""

"""Questions answered from a finished derivation."""

"""The gearbox as frozen, validated data, with its symbols and its graph."""

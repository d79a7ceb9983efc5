"""Figures of a gearbox. Each module lays one out as a scene, which `drawing` writes in any format."""

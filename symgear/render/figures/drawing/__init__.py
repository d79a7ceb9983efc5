"""Scenes of lines, circles and measured text, their layout and their formats. It knows nothing of gears."""

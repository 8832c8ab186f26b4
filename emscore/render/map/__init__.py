"""A scenario as layers of shapes, for screen and print alike."""

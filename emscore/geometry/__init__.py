"""Plane geometry in kilometres, and the way between that plane and the Earth."""

"""Zones, sites, hospitals, plans and preferences from tables."""

"""Rosters: at which hours units are on duty, and where."""

"""Searches for plans that do better with busy vehicles."""

"""The models that even out the zones' waits."""

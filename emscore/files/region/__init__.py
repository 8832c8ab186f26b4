"""A region put together from its files."""

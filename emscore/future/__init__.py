"""A region as it would be after some `Changes`."""

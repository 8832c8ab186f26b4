"""Recommend: the plan that does best for callers when vehicles are busy."""

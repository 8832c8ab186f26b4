"""The Compare page's stress test."""

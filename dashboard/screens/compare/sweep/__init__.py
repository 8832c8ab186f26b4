"""The Compare page's sweeps."""

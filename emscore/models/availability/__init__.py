"""The models that plan for vehicles being out on calls."""

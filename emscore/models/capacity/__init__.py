"""The models that limit each vehicle's load."""

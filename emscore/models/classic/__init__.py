"""The models that go by each zone's nearest vehicle."""

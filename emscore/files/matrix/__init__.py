"""The user's own travel times or distances."""

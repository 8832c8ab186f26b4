"""The half of the What if page that changes the world."""

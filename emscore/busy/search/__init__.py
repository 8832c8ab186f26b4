"""The search for the plan that is best for callers. Recommend, improve and fleet-size share it."""

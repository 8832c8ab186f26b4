"""Move-up: where the free ambulances wait, by how many are free."""

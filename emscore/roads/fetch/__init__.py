"""What stands behind a download: its settings, its steps, the queries and the cache."""

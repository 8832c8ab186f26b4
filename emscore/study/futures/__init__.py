"""Plans in futures: before and after, year by year, and side by side."""

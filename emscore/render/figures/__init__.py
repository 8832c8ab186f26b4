"""Results as summaries, tables and charts."""

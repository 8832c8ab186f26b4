"""From a dispatch export to single calls, and to a summary of them."""

"""Maps on paper, with Matplotlib."""

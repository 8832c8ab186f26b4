"""What a tab and a browser are working on, and how it is saved."""

"""What files are for, and where they are of, before the user has said."""

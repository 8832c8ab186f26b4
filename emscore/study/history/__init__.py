"""What happened, straight from a call log."""

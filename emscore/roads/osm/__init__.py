"""What OpenStreetMap's data means for an ambulance, whether it is from a file or a download."""

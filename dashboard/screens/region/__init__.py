"""The Your own region page."""

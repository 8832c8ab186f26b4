"""A folder for each page, with its script in page.py."""

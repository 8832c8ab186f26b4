"""Maps in a browser, with Leaflet and no internet."""

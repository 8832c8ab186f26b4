"""How long and how far it is between places: by road, straight line, A-distance or matrix."""

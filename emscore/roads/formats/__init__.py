"""Street files: their packing, OpenStreetMap's XML and PBF, and GraphML."""

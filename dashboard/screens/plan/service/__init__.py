"""The Plan page's Service tab: units, hours, kinds, prices, and what follows from them."""

"""The colours of a chart's series, on screen and on paper."""

# Paul Tol's bright scheme, which stays apart for colour-blind readers.
COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#777777")

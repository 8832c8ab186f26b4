"""The colours of a chart's series, on screen and on paper."""

# They stay apart for colour-blind readers, and show on a white page and on a dark one.
COLOURS = ("#3377bb", "#dd6622", "#885577", "#889966", "#aa8899", "#aa4422", "#667766")
